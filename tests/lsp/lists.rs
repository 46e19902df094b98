//! Several `properties of` files for one machine.

use super::client::Client;
use super::proved_countdown;
use crate::support::Folder;

#[test]
fn a_label_is_an_error_for_as_long_as_another_file_has_it() {
    let folder = Folder::with(&proved_countdown());
    let (a, b) = ("a.eventb", "b.eventb");
    let mut client = Client::new(&folder);
    for (name, label) in [(a, "first"), (b, "second")] {
        let text = format!("properties of Countdown @{label} □(x ≥ 0) end");
        folder.write(name, &text);
        client.open(name, &text);
    }
    assert_eq!(client.settle(a).of("first"), "proved");
    client.replace(b, "second", "first");
    assert_eq!(client.settle(b).of("first"), "error");
    assert_eq!(client.settle(a).of("first"), "error");
    client.replace(b, "first", "second");
    assert_eq!(client.settle(b).of("second"), "proved");
    assert_eq!(client.settle(a).of("first"), "proved");
}

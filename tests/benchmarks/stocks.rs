//! A machine of any number of events.

const VARIABLES: usize = 10;

/// Each event moves some units from one stock to the next, so it has five obligations.
pub(crate) fn machine(events: usize, with_property: bool) -> String {
    let stocks: Vec<String> = (0..VARIABLES).map(|index| format!("s{index}")).collect();
    let mut text = format!("machine Stocks\nvariables {} fuel\ninvariants\n", stocks.join(" "));
    for stock in &stocks {
        text += &format!("  @{stock}_type {stock} ∈ ℕ\n");
    }
    text += &format!("  @fuel_type fuel ∈ ℕ\n  @total {} = 1000\n", stocks.join(" + "));
    text += "events\n  event INITIALISATION\n    then\n      @fuel fuel ≔ 9\n";
    for stock in &stocks {
        text += &format!("      @{stock} {stock} ≔ 100\n");
    }
    text += "  end\n";
    for number in 0..events {
        let (from, to) = (&stocks[number % VARIABLES], &stocks[(number + 1) % VARIABLES]);
        let amount = number + 1;
        text += &format!(
            "  event move{number}\n    where\n      @grd1 fuel > 0\n      @grd2 {from} ≥ {amount}\n    \
             then\n      @act1 {from} ≔ {from} − {amount}\n      @act2 {to} ≔ {to} + {amount}\n      \
             @act3 fuel ≔ fuel ÷ 2\n  end\n"
        );
    }
    text += "  event burn\n    where\n      @grd1 fuel > 0\n    then\n      @act1 fuel ≔ fuel − 1\n  end\n";
    if with_property {
        text += "properties\n  @stops □◇(fuel = 0)\n    variant fuel\n";
    }
    text + "end\n"
}

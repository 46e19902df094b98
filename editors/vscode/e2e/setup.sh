#!/bin/sh
# Installs code-server, which is VS Code served to a browser, and prints its folder.
# It takes 900 MB, so it lives in the user's cache and is shared between checkouts.
set -eu

code_server=4.139.1
node=24.21.0

folder="${XDG_CACHE_HOME:-$HOME/.cache}/eventb-ltl-e2e/code-server-$code_server"
node_package="node-$(node -p 'process.platform + "-" + process.arch')"

install() {
    mkdir -p "$folder"
    cd "$folder"
    echo '{"private": true}' >package.json
    npm install --save-exact --ignore-scripts --no-audit --no-fund --loglevel=error \
        "runtime@npm:$node_package@$node" "code-server@$code_server"
    # code-server needs a newer Node than the extension does, so it gets one of its own.
    PATH="$folder/node_modules/runtime/bin:$PATH"
    cd node_modules/code-server/lib/vscode
    npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error
    touch "$folder/installed"
}

[ -e "$folder/installed" ] || (install) >&2
echo "$folder"

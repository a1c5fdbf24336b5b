# shellcheck shell=bash
# Sourced by the scripts that open a page. CHROMIUM names the browser if it is not `chromium`.

if ! command -v "${CHROMIUM:=chromium}" >/dev/null; then
    echo "$CHROMIUM was not found. Run make setup-dev, or name a browser in CHROMIUM." >&2
    exit 1
fi

# open_page FILE FLAG...: FILE is in the current folder, which also receives the browser's profile.
open_page() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run
        --disable-background-networking --disable-component-update --disable-sync
        --user-data-dir="$(mktemp -d "$PWD/profile.XXXXXX")")
    ((EUID != 0)) || flags+=(--no-sandbox)
    timeout 60 "$CHROMIUM" "${flags[@]}" "${@:2}" "file://$PWD/$1" </dev/null
}

# with_scripts PAGE SCRIPT...: prints the page with scripts that run after its own.
with_scripts() {
    local script
    cat "$1"
    for script in "${@:2}"; do
        printf '<script>\n%s\n</script>\n' "$(<"$script")"
    done
}

#!/bin/sh
# Cargo calls this in place of rustc. It compiles Criterion and Divan from a copy that has the adapter in it, and
# everything else as it is. If the copy does not compile, as with an unknown version, it compiles the original.
#
# SPDX-License-Identifier: Apache-2.0
here=${0%/*}
[ -z "${TAILGATE_RUSTC_WRAPPER-}" ] || set -- "$TAILGATE_RUSTC_WRAPPER" "$@"
crate=${CARGO_PKG_NAME-}
case "$crate ${CARGO_CRATE_NAME-} ${CARGO_PRIMARY_PACKAGE-}" in
'criterion criterion ' | 'divan divan ') ;;
*) exec "$@" ;;
esac

# The copy outlasts the build, because Cargo compiles a crate again once one of its files has gone. The files
# get the original's time, or they would seem to have changed during the build.
copy=$here/$crate-$(find "$CARGO_MANIFEST_DIR/src" -type f -exec cksum {} + | cksum | tr ' ' -)
draft=$(mktemp -d "$here/draft-XXXXXX") || exec "$@"
trap 'rm -rf "$draft"' EXIT
if [ ! -d "$copy" ]; then
  mkdir "$draft/crate" && cp -R "$CARGO_MANIFEST_DIR/src" "$CARGO_MANIFEST_DIR"/*.md "$draft/crate" &&
    chmod -R u+w "$draft/crate" &&
    find "$draft/crate/src" -name '*.rs' -exec sed -i -f "$here/$crate.sed" {} + &&
    cp "$here/link.rs" "$draft/crate/src/tailgate_link.rs" && cp "$here/$crate.rs" "$draft/crate/src/tailgate.rs" &&
    printf '\nmod tailgate;\nmod tailgate_link;\n' >>"$draft/crate/src/lib.rs" &&
    find "$draft/crate" -exec touch -r "$CARGO_MANIFEST_DIR/src/lib.rs" {} + && mv -T "$draft/crate" "$copy"
fi

compile_copy() {
  for word; do
    shift
    case $word in
    src/lib.rs | "$CARGO_MANIFEST_DIR/src/lib.rs") word=$copy/src/lib.rs ;;
    esac
    set -- "$@" "$word"
  done
  "$@"
}
if compile_copy "$@" 2>"$draft/messages"; then cat "$draft/messages" >&2; else "$@"; fi

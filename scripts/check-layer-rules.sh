#!/usr/bin/env bash
# Shows that the linter refuses an import against the layers. A mistyped pattern
# in .golangci.yml would match no file, and the lint would pass in silence.
set -euo pipefail
cd "$(dirname "$0")/.."

module=$(go list -m)
trial=$(mktemp -d)
trap 'rm -rf "$trial"' EXIT
cp .golangci.yml "$trial"
printf 'module %s\n\ngo 1.26\n' "$module" >"$trial/go.mod"

# In this empty module, one package of each layer imports from the top layer.
folders=(internal/base/a protocol crypto identity internal/client/a bridge internal/site/a internal/output/a
  internal/demo/a internal/tools/a internal/mcp/a internal/cli/a bridge/mcptool cmd/tabwire)
mkdir -p "$trial/internal/dev/top"
echo 'package top' >"$trial/internal/dev/top/top.go"
for folder in "${folders[@]}"; do
  mkdir -p "$trial/$folder"
  printf 'package a\n\nimport _ "%s/internal/dev/top"\n' "$module" >"$trial/$folder/a.go"
done

report=$(cd "$trial" && golangci-lint run --enable-only depguard 2>&1) || true
for folder in "${folders[@]}"; do
  if ! grep -q "^$folder/a.go.*not in a lower layer" <<<"$report"; then
    printf 'The linter allows %s to import from a higher layer. Check its rule in .golangci.yml.\n%s\n' "$folder" "$report" >&2
    exit 1
  fi
done

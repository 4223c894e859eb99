#!/usr/bin/env bash
# Builds, runs and checks tabwire. Each task first installs what it lacks.
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=scripts/needs.sh
source scripts/needs.sh

cores=$(getconf _NPROCESSORS_ONLN)

# A program with the race detector otherwise sleeps for a second as it exits, and the tests start hundreds.
export GORACE="atexit_sleep_ms=0 ${GORACE:-}"

# go test does not show a skipped test, so this names those in the given files that lack their public test file.
name_skipped_tests() {
  local file test
  awk -F "[\"']" '
    /^func Test/ { test = $0; gsub(/^func |\(.*/, "", test) }
    /^test\(/ { test = "\"" $2 "\"" }
    /(testkit\.Shared|publicFile)\(t, / { print "../shared/testdata/" $2, test " in " FILENAME }' "$@" |
    while read -r file test; do
      [ -e "$file" ] || echo "SKIPPED $test, because $file is missing. See Public test files in CONTRIBUTING.md."
    done
}

# A task is a function named task_NAME. The comment above it is its line of help.

# Write the binary to bin/tabwire
task_build() {
  need_go
  CGO_ENABLED=0 go build -trimpath -o bin/tabwire ./cmd/tabwire
}

# Write the archives and checksums of a release to dist/. Name targets, such as linux/amd64, to build only those
task_release() {
  need_go
  go run ./internal/dev/release "$@"
}

# Show a signed-in fetch, through a throwaway browser
task_demo() {
  need_chromium
  task_build
  bin/tabwire demo
}

# Run every test: unit, then e2e. All three take go test's flags, such as -run NAME
task_test() {
  task_unit "$@"
  task_e2e "$@"
}

# Run the extension's tests, and the Go tests outside e2e/
task_unit() {
  need_unit_tools
  node --test --test-concurrency "$cores" extension/test/*.test.js
  # The tests of these packages parse text, derive keys or run programs, so the race detector would only make them slower.
  # It would also make the count of allocated bytes in convert random, because it empties sync.Pool by chance.
  # They are built as the program is, and share its compiled packages. The lint task vets them.
  local packages sequential='/cmd/|/internal/dev/|/internal/base/(class|weburl)$|/internal/site/vault$|/internal/output/convert$'
  packages=$(go list ./... | grep -v /e2e)
  # shellcheck disable=SC2046 # one argument for each package
  CGO_ENABLED=0 go test -vet off -trimpath -timeout 10m $(grep -E "$sequential" <<<"$packages") "$@"
  # Several packages mostly wait for timers, so more of them run at once than there are cores.
  # shellcheck disable=SC2046
  go test -race -timeout 10m -p "$((3 * cores))" $(grep -Ev "$sequential" <<<"$packages") "$@"
  # shellcheck disable=SC2046 # one argument for each file
  name_skipped_tests extension/test/*.test.js $(find bridge cmd crypto identity internal protocol -name '*_test.go')
}

# Run each fuzz target for a time, such as 2m. The default is 20s
task_fuzz() {
  need_go
  local file target failed=0
  while IFS=: read -r file target; do
    echo "$target in $(dirname "$file")"
    go test -run '^$' -fuzz "^$target\$" -fuzztime "${1:-20s}" "$(dirname "$file")" </dev/null || failed=1
  done < <(grep -rEo --include '*_test.go' --exclude-dir node_modules --exclude-dir .tools '^func Fuzz\w+' . | sed 's/func //')
  return $failed
}

# Run the tests in real browsers
task_e2e() {
  need_e2e_tools
  # Go cannot see a change in the binary or the browser, so it must not cache.
  # A test waits for most of its time, so three tests for each core keep the machine busy.
  # The small packages run beside the large one, because alone they leave the machine half idle.
  # The race detector would take the browsers' CPU, so it is left to the tasks unit and apps. Add -race to have it here.
  go test -count 1 -timeout 30m -p 2 -parallel "$((3 * cores))" ./e2e/... "$@"
  name_skipped_tests e2e/*_test.go
}

# Run the tests against real applications, such as Gitea and WordPress. Name one with -run Gitea
task_apps() {
  need_race_detector
  need_chromium
  need_apps
  go test -race -count 1 -timeout 20m -tags apps ./e2e/apps "$@"
}

# Run the tests of very large bodies, real timeouts and a release
task_slow() {
  need_e2e_tools
  go test -count 1 -timeout 30m -tags slow -run '^TestSlow' ./... "$@"
}

# Kill the host 100 times under 10,000 POSTs, and time each takeover. -h lists its flags
task_soak() {
  need_go
  need_chromium
  go run ./e2e/soak "$@"
}

# Measure speed and memory against the page's own fetch and two peers. -h lists its flags
task_bench() {
  need_go
  need_chromium
  need_node
  (cd e2e/bench && need_npm_packages)
  go run ./e2e/bench "$@"
}

# Take the pictures in docs/images from the real extension
task_screenshots() {
  need_go
  need_chromium
  go run ./e2e/screenshots docs/images
}

# Run the linters, the format check and the type checker
task_lint() {
  need_lint_tools
  golangci-lint run
  (cd examples/prometheus && golangci-lint run)
  scripts/check-layer-rules.sh
  eslint .
  prettier --check --log-level warn .
  tsc
  tsc --project examples/any-language
  shellcheck --external-sources build.sh .ci/run scripts/*.sh
  rm -rf .tools/firefox-extension
  go run ./cmd/tabwire extension install --firefox --dir .tools/firefox-extension >/dev/null
  NO_UPDATE_NOTIFIER=1 web-ext lint --warnings-as-errors --source-dir .tools/firefox-extension
}

# Format the Go, JavaScript, HTML and CSS
task_format() {
  need_go
  need_npm_packages
  go fmt ./...
  prettier --write --log-level warn .
}

usage() {
  echo "Usage: ./build.sh TASK"
  echo
  awk '/^task_/ { sub(/^task_/, ""); sub(/\(.*/, ""); printf "  %-12s %s\n", $0, help } { help = substr($0, 3) }' build.sh
}

case "${1:-help}" in
  help | -h | --help) usage ;;
  *)
    declare -F "task_$1" >/dev/null || fail "there is no task \"$1\"." "$(usage)"
    "task_$1" "${@:2}"
    ;;
esac

# shellcheck shell=bash
# What the tasks of build.sh need. Debian packages go to the system; all else goes to .tools and node_modules.

golangci_version=2.15.0
node_version=22
PATH="$PWD/.tools/bin:$PWD/.tools/node/node_modules/.bin:$PWD/node_modules/.bin:$PATH"

fail() {
  printf 'build.sh: %s\n' "$1" >&2
  printf '%s\n' "${@:2}" >&2
  exit 1
}

have() { command -v "$1" >/dev/null; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# The arguments are the packages to name if they cannot be installed.
need_apt() {
  have apt-get || fail "this needs what Debian packages as: $*" "Install that with your package manager, then run this again."
  [ "$(id -u)" = 0 ] || { have sudo && sudo -v; } ||
    fail "installing $* needs root." "Have an administrator run this, then run build.sh again:" "  apt-get install $*"
}

apt_install() {
  need_apt "$@"
  echo "build.sh: installing $*" >&2
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends -o DPkg::Lock::Timeout=600 "$@" >/dev/null
}

# Each argument is PROGRAM or PROGRAM:PACKAGE.
need_programs() {
  local wanted missing=()
  for wanted in "$@"; do
    have "${wanted%:*}" || missing+=("${wanted#*:}")
  done
  [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"
}

# From 1.21 on, Go fetches the version that go.mod asks for. Debian 13 has such a Go; Debian 12 does not.
need_go() {
  have go || PATH="$PATH:/usr/local/go/bin"
  if ! have go && have apt-get && [ "$(cut -d. -f1 /etc/debian_version)" != 12 ]; then
    apt_install golang-go ca-certificates
  fi
  local problem
  problem=$(go list -m 2>&1) && return
  have go || problem="there is no go on PATH"
  fail "this needs Go $(awk '$1 == "go" { print $2 }' go.mod) or later ($problem)." \
    "Install it from https://go.dev/dl/, put its bin folder first on PATH, then run this again."
}

# Elsewhere than on Debian, tabwire itself looks for a browser and says how to get one.
need_chromium() {
  if [ -n "${TABWIRE_CHROMIUM:-}" ] || ! have apt-get; then return; fi
  local program
  for program in chromium chromium-browser google-chrome microsoft-edge brave-browser; do
    if have "$program"; then return; fi
  done
  apt_install chromium chromium-sandbox
}

node_is_recent() {
  have npm && node -e 'const [major, minor] = process.versions.node.split(".").map(Number);
    process.exit(major > 20 || (major === 20 && minor >= 19) ? 0 : 1)'
}

# Debian 12's Node is too old for the linters, but its npm can fetch a newer one.
need_node() {
  node_is_recent && return
  need_programs npm
  node_is_recent && return
  echo "build.sh: installing Node $node_version into .tools" >&2
  npm install --silent --prefix .tools/node "$(node -p '"node-" + process.platform + "-" + process.arch')@$node_version" npm@10 || true
  hash -r
  node_is_recent || fail "this needs Node 20.19 or later." "Install it from https://nodejs.org/, then run this again."
}

need_npm_packages() {
  need_node
  cmp -s package-lock.json node_modules/.installed-lock && return
  npm ci --ignore-scripts --no-audit --no-fund --loglevel error
  cp package-lock.json node_modules/.installed-lock
}

# The race detector needs a C compiler.
need_race_detector() {
  need_go
  have gcc || apt_install gcc libc6-dev
}

need_unit_tools() {
  need_race_detector
  need_npm_packages
}

need_e2e_tools() {
  need_unit_tools
  need_chromium
  [ -n "${TABWIRE_FIREFOX:-}" ] || need_programs firefox-esr
  need_programs curl git gnome-keyring-daemon:gnome-keyring dbus-run-session:dbus
}

# The applications that the tests in e2e/apps start. One that cannot be installed is named, and only its tests fail.
need_apps() {
  need_node
  need_programs curl git sqlite3
  try_to_install Django need_debian_server python3-django
  try_to_install Gitea need_conda_package gitea 1.25
  try_to_install JupyterLab need_conda_package jupyterlab 4.6
  # Without php-cgi, Debian would add PHP to Apache.
  try_to_install MediaWiki need_debian_server mediawiki php-cli php-cgi php-sqlite3
  try_to_install "Node-RED, Codex and the GraphQL server" need_npm_packages_in e2e/apps
  # Debian's Node does not read the proxy variables of tabwire exec.
  try_to_install "Node 24" need_conda_package nodejs 24
  try_to_install "Python's HTTP clients" need_debian_server python3-requests python3-httpx
  try_to_install Redmine need_debian_server redmine redmine-sqlite ruby-webrick
  try_to_install "Request Tracker" need_debian_server request-tracker5 rt5-db-sqlite rt5-standalone
  try_to_install Syncthing need_debian_server syncthing
  try_to_install Transmission need_debian_server transmission-daemon
  try_to_install WordPress need_debian_server wordpress wordpress-theme-twentytwentythree php-cli php-cgi php-mysql mariadb-server-core mariadb-client
}

# Runs a command in a subshell, so that its failure does not end the task. After || or if, bash would ignore the subshell's set -e.
try_to_install() {
  set +e
  (set -e && "${@:2}")
  local status=$?
  set -e
  [ $status = 0 ] || echo "build.sh: cannot install $1, for the reason above. Its tests will fail." >&2
}

need_npm_packages_in() {
  cd "$1" || exit
  need_npm_packages
}

# Each package gets a folder of its own, .tools/apps/PACKAGE.
need_conda_package() {
  local package=$1 version=$2 folder
  mkdir -p .tools/apps
  folder="$(cd .tools/apps && pwd -P)/$package"
  [ "$(cat "$folder/.installed-version" 2>/dev/null)" = "$version" ] && return
  have micromamba || fail "$package comes from conda-forge, and there is no micromamba on PATH to install it with." \
    "Get micromamba from https://mamba.readthedocs.io/, then run this again."
  echo "build.sh: installing $package $version into .tools" >&2
  rm -rf "$folder"
  micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$package=$version"
  echo "$version" >"$folder/.installed-version"
}

installed_packages() {
  # shellcheck disable=SC2016 # the variables are dpkg-query's own
  dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' 2>/dev/null | sed -n 's/^installed //p' | sort -u
}

# Debian starts a server as it is installed, and again at each boot. The tests start their own, so this prevents both.
# It sets traps, so call it in a subshell.
need_debian_server() {
  local before missing policy=/usr/sbin/policy-rc.d
  before=$(installed_packages || true)
  mapfile -t missing < <(comm -13 <(echo "$before") <(printf '%s\n' "$@" | sort))
  [ ${#missing[@]} = 0 ] && return
  need_apt "${missing[@]}"
  # Debian asks this program before it starts a service. One that is already there is the administrator's own choice.
  if [ ! -e $policy ]; then
    # shellcheck disable=SC2064 # the variable is gone by the time of the trap
    trap "as_root rm -f $policy" EXIT
    printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin $policy
  fi
  apt_install "${missing[@]}"
  comm -13 <(echo "$before") <(installed_packages) | xargs dpkg-query --listfiles | disable_services
}

# Reads paths, and disables those that are services.
disable_services() {
  local path
  while read -r path; do
    case $path in
      /etc/init.d/*) as_root update-rc.d "${path##*/}" disable ;;
      *@.*) ;; # A template runs only when it is asked for.
      */systemd/system/*.service | */systemd/system/*.socket | */systemd/system/*.timer)
        if have systemctl; then as_root systemctl --quiet disable "${path##*/}"; fi
        ;;
    esac
  done
}

need_lint_tools() {
  need_go
  need_programs shellcheck
  need_npm_packages
  [ "$(golangci-lint version --short 2>/dev/null)" = "$golangci_version" ] && return
  echo "build.sh: installing golangci-lint $golangci_version into .tools" >&2
  GOBIN="$PWD/.tools/bin" go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$golangci_version"
  hash -r
}

package e2e

import (
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const bearerPolicy = `package mcp.fetch

allow if {
	startswith(input.headers.authorization, "Bearer ")
	not startswith(input.url_parsed.path, "/admin")
	not page_too_large
}

page_too_large if to_number(input.headers["x-page-size"]) > 100
`

// wantBearerPolicy shows that a source enforces bearerPolicy.
func wantBearerPolicy(u *directUser, source string) *rig.Server {
	u.t.Helper()
	api, uncredentialed := u.echoingAPI(), u.echoingAPI()
	u.keyedSite(api, "env:API_KEY", fmt.Sprintf("policy.sources = [%q]", source))
	u.want(0, "REDACTED", "fetch", api.URL("/issues"))
	u.want(4, "policy_denied", "fetch", uncredentialed.URL("/issues"))
	u.want(4, "policy_denied", "fetch", api.URL("/issues"), "-H", "X-Page-Size: all")
	for _, path := range []string{"/admin", "/issues/../admin", "/issues/%2e%2e/%61dmin", "/issues/..%2Fadmin", "//admin"} {
		u.want(4, "policy_denied", "fetch", api.URL(path))
	}
	api.WantCount("", 1)
	uncredentialed.WantCount("", 0)
	return api
}

func TestDirectEmbeddedPolicy(t *testing.T) {
	u := newDirectUser(t)
	path := u.write("my rules/api.rego", bearerPolicy)
	wantBearerPolicy(u, "my rules")
	api := wantBearerPolicy(u, "file://"+strings.ReplaceAll(filepath.ToSlash(path), " ", "%20"))

	u.write("my rules/api.rego", "package mcp.fetch\n\nallow if nothing()\n")
	u.want(2, "api.rego:3: undefined function nothing", "fetch", api.URL("/issues"))
	u.want(2, "api.rego:3", "doctor")
	api.WantCount("", 1)
}

func TestDirectRemotePolicy(t *testing.T) {
	u := newDirectUser(t)
	// tabwire is built with these settings too, so the two share most of their compiled packages.
	build := exec.Command("go", "-C", "opa", "tool", "-n", "opa")
	build.Env = append(build.Environ(), "CGO_ENABLED=0", "GOFLAGS=-trimpath")
	program, err := build.Output()
	if err != nil {
		t.Fatalf("building OPA: %v", err)
	}
	address := fmt.Sprint("127.0.0.1:", u.FreePort())
	opa := u.StartCommand(exec.Command(strings.TrimSpace(string(program)),
		"run", "--server", "--skip-version-check", "--addr", address, u.write("api.rego", bearerPolicy)))
	u.Until("OPA to listen", func() bool {
		resp, err := http.Get("http://" + address + "/health")
		return err == nil && resp.Body.Close() == nil && resp.StatusCode == http.StatusOK
	})
	api := wantBearerPolicy(u, "http://"+address)

	opa.Kill()
	u.want(4, "cannot be reached", "fetch", api.URL("/issues"))
	api.WantCount("", 1)
}

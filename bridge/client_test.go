package bridge

import (
	"errors"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/host"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestBadSiteIsBadConfig(t *testing.T) {
	shop := []string{"shop.example"}
	for want, site := range map[string]Site{
		"name":          {Domains: shop},
		"version":       {Name: "shop", Version: "1\n2", Domains: shop},
		"public suffix": {Name: "shop", Domains: []string{"co.uk"}},
		"max_in_flight": {Name: "shop", Domains: shop, MaxInFlight: 65},
	} {
		_, err := New(site)
		if e, ok := errors.AsType[*Error](err); !ok || e.Code != CodeBadConfig || !strings.Contains(e.Message, want) {
			t.Errorf("got %v, want it to mention %s", err, want)
		}
	}
}

func TestEarlyRefusalsTouchNeitherPortNorDisk(t *testing.T) {
	dir, port := t.TempDir(), testkit.FreePort(t)
	client, err := New(Site{Name: "shop", Domains: []string{"shop.example"}}, WithHome(dir), WithPort(port))
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	for url, want := range map[string]string{
		"https://evil.example/":           CodeDomainDenied,
		"https://me:s3cret@shop.example/": CodeDomainDenied,
		"ftp://shop.example/":             CodeBadRequest,
	} {
		req, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
		_, err := client.RoundTrip(req) //nolint:bodyclose // there is no response
		if e, ok := errors.AsType[*Error](err); !ok || e.Code != want || e.Sent || e.Remedy == "" || strings.Contains(e.Message, "s3cret") {
			t.Errorf("%s: got %+v", url, err)
		}
	}
	if _, err := client.Cookies(t.Context(), "https://shop.example/"); failure.From(err).Code != CodeCapabilityDenied {
		t.Errorf("got %v", err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 || host.Holds(port) {
		t.Errorf("the client has written %v or taken the port", entries)
	}
}

func TestLibraryLinksNothingHeavy(t *testing.T) {
	deps, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, heavy := range []string{"mcp-go", "open-policy-agent", "chromedp", "cobra"} {
		if strings.Contains(string(deps), heavy) {
			t.Errorf("bridge links %s", heavy)
		}
	}
}

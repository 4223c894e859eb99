package direct

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
)

// dialling records addresses, and connects to nothing.
func dialling(dialled *[]string, resolved ...string) func(*Options) {
	return func(o *Options) {
		o.network.lookup = resolving(resolved...)
		o.network.dial = func(_ context.Context, _, address string) (net.Conn, error) {
			*dialled = append(*dialled, address)
			return nil, errors.New("no network in this test")
		}
	}
}

func TestStarCoversNoAddressInAnySpelling(t *testing.T) {
	var dialled []string
	f := newFixture(t, "domains = ['*']\nallow_private = true\n", nil, dialling(&dialled, "192.0.2.1"))
	for _, host := range strings.Fields(`127.0.0.1 192.0.2.1 [::1] [::ffff:127.0.0.1] [fe80::1%25lo] 2130706433 0x7f000001 0x7f.1 0177.0.0.1 127.1
		127.0.0.1. １２７。０。０。１ 0 localhost LOCALHOST localhost. app.localhost intranet printer.local db.internal example.com:99999`) {
		if got := f.get("http://" + host + "/"); got.failure == nil || got.failure.Code != bridge.CodeDomainDenied {
			t.Errorf("%s: got %v", host, got.failure)
		}
	}
	for _, host := range []string{"anything.example", "github.io"} { // a public suffix can be a site too
		f.get("http://"+host+"/").wantFailure(bridge.CodeNetwork, false)
	}
	if !slices.Equal(dialled, []string{"192.0.2.1:80", "192.0.2.1:80"}) {
		t.Errorf("dialled %v", dialled)
	}
}

func TestANameThatResolvesToAPrivateAddress(t *testing.T) {
	for _, address := range strings.Fields(`127.0.0.1 10.0.0.1 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 0.0.0.0 0.1.2.3 224.0.0.1 255.255.255.255
		:: ::1 fe80::1%lo fd00::1 fec0::1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 2002:a00:1::`) {
		t.Run(address, func(t *testing.T) {
			var dialled []string
			newFixture(t, domains, nil, dialling(&dialled, "192.0.2.1", address)).get(api).wantFailure(bridge.CodeDomainDenied, false)
			newFixture(t, domains+"allow_private = true", nil, dialling(&dialled, address)).get(api).wantFailure(bridge.CodeNetwork, false)
			if want := netip.AddrPortFrom(netip.MustParseAddr(address).Unmap(), 443).String(); !slices.Equal(dialled, []string{want}) {
				t.Errorf("dialled %v, want only %s", dialled, want)
			}
		})
	}
}

func TestWhatIsDialled(t *testing.T) {
	for _, c := range []struct{ domain, address, resolved, want string }{
		{"10.0.0.1", "http://10.0.0.1", "", "10.0.0.1:80"},
		{"[::1]:8080", "http://[0::1]:8080", "", "[::1]:8080"},
		{"10.0.0.1:8080", "http://10.0.0.1:8081", "", ""},
		{"localhost", "http://localhost", "127.0.0.1", "127.0.0.1:80"},
		{"localhost", "http://localhost", "192.0.2.1", ""},
		{"intranet", "http://intranet", "10.0.0.1", ""},
		{"example.com", api, "2001:db8::1 64:ff9b::192.0.2.1 192.0.2.1", "[2001:db8::1]:443 [64:ff9b::c000:201]:443 192.0.2.1:443"},
		{"example.com", "https://notexample.com", "192.0.2.1", ""},
	} {
		var dialled []string
		newFixture(t, "domains = ['"+c.domain+"']", nil, dialling(&dialled, strings.Fields(c.resolved)...)).get(c.address)
		if got := strings.Join(dialled, " "); got != c.want {
			t.Errorf("%+v: dialled %q", c, got)
		}
	}
}

func TestASilentAddressDoesNotHoldUpTheNext(t *testing.T) {
	newFixture(t, domains, nil, func(o *Options) {
		dial := o.network.dial
		o.network.lookup = resolving("2001:db8::1", "192.0.2.1")
		o.network.dial = func(ctx context.Context, kind, address string) (net.Conn, error) {
			if address != "192.0.2.1:443" {
				<-ctx.Done()
			}
			return dial(ctx, kind, address)
		}
	}).get(api).want(200)
}

func TestAProxyIsDialledInsteadAndScopeStillHolds(t *testing.T) {
	var dialled []string
	f := newFixture(t, domains, nil, dialling(&dialled, "10.0.0.1"), func(o *Options) {
		o.network.proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: "proxy.internal:3128"})
	})
	f.get(api).wantFailure(bridge.CodeNetwork, false)
	f.get("https://other.example").wantFailure(bridge.CodeDomainDenied, false)
	if !slices.Equal(dialled, []string{"proxy.internal:3128"}) {
		t.Errorf("dialled %v", dialled)
	}
}

func TestScopeComesBeforeAnySecret(t *testing.T) {
	f := newFixture(t, "domains = ['other.example']\n"+bearer, nil)
	f.get(api).wantFailure(bridge.CodeDomainDenied, false)
	if !f.masked.Empty() {
		t.Error("the secret was read")
	}
}

func TestTheSiteSeesOneSpelling(t *testing.T) {
	f := newFixture(t, domains, nil)
	f.send("get", "https://API.example.com:443/a/%2E%2e/b%2Fc?q=x y#part", "", "user-agent: curl", "x-thing: 1").want(200)
	got := f.wantReceived(1)[0]
	if line := got.Method + " " + got.Host + got.RequestURI; line != "GET api.example.com/b%2Fc?q=x%20y" || got.Proto != "HTTP/2.0" {
		t.Errorf("got %s over %s", line, got.Proto)
	}
	if !slices.Equal(got.Header["User-Agent"], []string{userAgent}) || got.Header.Get("X-Thing") != "1" {
		t.Errorf("got %v", got.Header)
	}
}

func TestRequestsThatCannotBeSent(t *testing.T) {
	f := newFixture(t, domains+writes, nil)
	for _, header := range []string{"Host: other.example", "upgrade: websocket", "Transfer-Encoding: chunked", "X: a\r\nY: b", "X Y: z"} {
		f.get(api, header).wantFailure(bridge.CodeBadRequest, false)
	}
	f.send("trace", api, "").wantFailure(bridge.CodeBadRequest, false)
	f.get("https://me:pw@api.example.com").wantFailure(bridge.CodeBadRequest, false)
	req, _ := http.NewRequest(http.MethodGet, api, nil)
	req.Host = "other.example"
	f.do(req).wantFailure(bridge.CodeBadRequest, false)
	f.wantReceived(0)
}

func TestARedirectOutOfScopeIsNotSent(t *testing.T) {
	f := newFixture(t, domains+writes, redirecting)
	address := api + "/?to=" + url.QueryEscape("http://other.example/back?code=sign-in")
	if failure := f.get(address).wantFailure(bridge.CodeDomainDenied, true).failure; strings.Contains(failure.Message, "sign-in") {
		t.Errorf("got %s", failure.Message)
	}
	got := f.send("POST", address, "x").want(307)
	if got.Header.Get("Location") != "" || got.Header.Get(bridge.HeaderWithheldHost) != "other.example" {
		t.Errorf("got %v", got.Header)
	}
	f.wantReceived(2)
}

func TestRedirectsEnd(t *testing.T) {
	f := newFixture(t, domains, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/", http.StatusFound) })
	f.get(api).wantFailure(bridge.CodeTooManyRedirects, true)
	f.wantReceived(6) // the request and five redirects
}

package direct

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/site/policy"
)

func TestCredentialTypes(t *testing.T) {
	typed := func(keys string) string { return strings.Replace(bearer, "'bearer'", keys, 1) }
	for _, c := range []struct{ table, given, header, want string }{
		{bearer, "authorization: mine", "Authorization", "Bearer " + secret},
		{bearer + "caller_wins = true", "authorization: mine", "Authorization", "mine"},
		{bearer + "caller_wins = true", "X: y", "Authorization", "Bearer " + secret},
		{typed("'basic'\nuser = 'me'"), "X: y", "Authorization", "Basic bWU6aHVudGVyMi9odW50ZXIy"},
		{typed("'header'\nheader = 'x-api-key'"), "X-API-KEY: mine", "X-Api-Key", secret},
	} {
		f := newFixture(t, domains+c.table, func(w http.ResponseWriter, r *http.Request) { _, _ = fmt.Fprint(w, r.Header.Get(c.header)) })
		got := f.get(api, c.given).want(200)
		if sent := f.wantReceived(1)[0].Header[c.header]; !slices.Equal(sent, []string{c.want}) {
			t.Errorf("%+v: sent %q", c, sent)
		}
		if c.want != "mine" && strings.Contains(fmt.Sprint(got.text, got.Request.Header), c.want) {
			t.Errorf("%+v: the caller sees it: %s %v", c, got.text, got.Request.Header)
		}
	}
}

func TestARedirectToAnotherHostOrPortCarriesNoCredential(t *testing.T) {
	for to, carries := range map[string]bool{
		api + "/next": true, "https://API.example.com:443/": true,
		"https://www.example.com/": false, "https://eu.api.example.com/": false, api + ":8443/": false, "http://api.example.com/": false,
	} {
		f := newFixture(t, domains+bearer, redirecting)
		f.sender.reads.TLSClientConfig.ServerName = "example.com" // the test certificate has no name of four labels
		f.get(api + "/?to=" + url.QueryEscape(to)).want(200)
		hops := f.wantReceived(2)
		if hops[0].Header.Get("Authorization") == "" || carries != (hops[1].Header.Get("Authorization") != "") || hops[1].Referer() != "" {
			t.Errorf("%s: the hops had %v and %v", to, hops[0].Header, hops[1].Header)
		}
	}
}

func TestNothingIsSentWithoutAUsableCredential(t *testing.T) {
	f := newFixture(t, domains+bearer+strings.Replace(bearer, ".com", ".com:8080", 1), nil)
	f.get("http://api.example.com:8080/").wantFailure(bridge.CodeCredentialFailed, false)
	for _, value := range []string{"", " ", "hunter2\nX-Injected: 1"} {
		t.Setenv("DIRECT_TEST_KEY", value)
		f.get(api).wantFailure(bridge.CodeCredentialFailed, false)
	}
	f.wantReceived(0)
}

func TestAChangedSecretIsUsedAtOnce(t *testing.T) {
	f := newFixture(t, domains+strings.Replace(bearer, "env:DIRECT_TEST_KEY", "vault:key", 1), nil)
	for i, value := range []string{"first", "second"} {
		if err := f.options.Vault.Set(t.Context(), "key", value); err != nil {
			t.Fatal(err)
		}
		f.get(api).want(200)
		if got := f.wantReceived(i + 1)[i].Header.Get("Authorization"); got != "Bearer "+value {
			t.Errorf("got %q", got)
		}
	}
}

func TestATokenThatTheSiteRejectsIsRenewed(t *testing.T) {
	var issued, valid atomic.Int32
	table := domains + writes + strings.Replace(bearer, "'bearer'", "'client_credentials'\nclient_id = 'app'\ntoken_url = 'https://login.example.com/token'", 1)
	f := newFixture(t, table, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/token" {
			w.Header().Set("Content-Type", "application/json")
			_, _ = fmt.Fprintf(w, `{"access_token":"token-%d"}`, issued.Add(1))
		} else if r.Header.Get("Authorization") != fmt.Sprint("Bearer token-", valid.Load()) {
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	f.get(api).want(401) // a new token is not tried twice
	f.wantReceived(2)
	valid.Store(2)
	f.get(api).want(200)
	f.wantReceived(5)
	valid.Store(3)
	f.send("POST", api, "").want(401) // nor is a write
	f.wantReceived(6)
	f.send("POST", api, "").want(200)
}

func TestThePolicySeesEachHopAfterInjection(t *testing.T) {
	var judged []string
	rules, _ := policy.Load("all", []string{"p.rego"}, func(string) (policy.Source, error) {
		return func(_ context.Context, input policy.Input) error {
			judged = append(judged, input.URLParsed.Host+" "+input.Headers["authorization"])
			return policy.Verdict(input.Headers["authorization"] != "")
		}, nil
	})
	f := newFixture(t, domains+bearer, redirecting, func(o *Options) { o.Policy = rules })
	f.get(api+"/?to=https://www.example.com/").wantFailure(bridge.CodePolicyDenied, true)
	f.wantReceived(1)
	if !slices.Equal(judged, []string{"api.example.com Bearer " + secret, "www.example.com "}) {
		t.Errorf("judged %q", judged)
	}
}

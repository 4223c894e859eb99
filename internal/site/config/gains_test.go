package config

import (
	"strings"
	"testing"
)

const (
	directSite = "via = 'direct'\n"
	withKey    = "credentials = [{host = 'a.example', type = 'bearer', secret = 'env:KEY'}]\n"
	withPolicy = "policy.sources = ['https://opa.example']\n"
	readRule   = "rules = [{request = 'POST search', class = 'read'}]\n"
	writeRule  = "rules = [{request = 'GET send', class = 'write'}]\n"
)

func siteAtA(t *testing.T, text string) *Site {
	t.Helper()
	site, err := ParseSite("a.toml", []byte("url = 'https://a.example/'\n"+text))
	if err != nil {
		t.Fatal(err)
	}
	return site
}

func wantGain(t *testing.T, what string, gains []string, want string) {
	t.Helper()
	if got := strings.Join(gains, "; "); !strings.Contains(got, want) || len(gains) != min(1, len(want)) {
		t.Errorf("%s gains %q, want %q", what, gains, want)
	}
}

func TestWhatANewSiteGainsWithNoCard(t *testing.T) {
	for text, want := range map[string]string{
		"domains = ['a.example', 'b.example', 'localhost']\n" + readRule: "",
		directSite + writeRule:                                  "",
		directSite + "domains = ['a.example', 'api.a.example']": "",
		directSite + "domains = ['*']":                          "any public host",
		directSite + "domains = ['a.example', 'evila.example']": "reach evila.example",
		directSite + "domains = ['a.example', '127.0.0.1:80']":  "this computer",
		directSite + "allow_private = true":                     "private addresses",
		directSite + withKey:                                    "send your secret env:KEY to a.example",
		directSite + "writes = 'ask'":                           "write without the browser",
		directSite + "writes = 'allow'\n" + readRule:            "write without the browser",
		directSite + readRule:                                   "POSTs",
		directSite + "graphql = ['/']":                          "POSTs",
		withPolicy:                                              "judged by https://opa.example",
	} {
		wantGain(t, text, siteAtA(t, text).Gains(Baseline("https://A.example/w/")), want)
	}
	for _, address := range []string{"", "https://www.a.example/", "https://b.example/"} {
		wantGain(t, "with the address "+address+", it", siteAtA(t, directSite).Gains(Baseline(address)), "reach a.example")
	}
	local := &Site{Via: ViaDirect, Domains: []string{"localhost:3000"}, Writes: "never"}
	wantGain(t, "a local site", local.Gains(Baseline("http://localhost:3000/")), "this computer")
}

func TestWhatAChangedSiteGainsWithNoCard(t *testing.T) {
	const mighty = directSite + withKey + withPolicy + "writes = 'allow'\nallow_private = true\ndomains = ['*', 'localhost']\n"
	for _, c := range []struct{ before, after, want string }{
		{mighty, mighty + readRule + "headers.X-A = 'b'", ""},
		{mighty + writeRule, directSite + withPolicy + "writes = 'ask'", ""},
		{directSite + readRule, directSite + readRule, ""},
		{directSite + readRule, directSite + writeRule, ""},
		{directSite + withKey, "", ""},
		{writeRule, "domains = ['a.example', 'b.example']\n" + readRule, ""},
		{"", directSite, "reach a.example"},
		{withPolicy, "", "do without the policy"},
		{withPolicy, withPolicy + "policy.mode = 'any'", "judged by"},
		{directSite + writeRule, directSite, "do without the write rule for GET https://a.example/send"},
		{directSite + "writes = 'ask'", directSite + "writes = 'allow'", "write without"},
		{directSite + "writes = 'ask'", directSite + "writes = 'ask'\n" + readRule, "POSTs"},
		{directSite + withKey, directSite + strings.Replace(withKey, "KEY", "HOME", 1), "env:HOME"},
		{directSite + withKey, directSite + strings.Replace(withKey, "a.example", "b.a.example", 1), "to b.a.example"},
		{directSite + "domains = ['a.example', 'localhost:80']", directSite + "domains = ['a.example', 'localhost']", "reach localhost"},
	} {
		wantGain(t, c.before+"\n->\n"+c.after, siteAtA(t, c.after).Gains(siteAtA(t, c.before)), c.want)
	}
}

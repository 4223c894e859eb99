package e2e

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// oidcIssuer is npm's oidc-provider.
type oidcIssuer struct {
	*rig.Process
	u    *directUser
	host string
	api  string
}

func startIssuer(u *directUser, firstTokenSeconds, refreshSeconds int) *oidcIssuer {
	port := u.FreePort()
	i := &oidcIssuer{u: u, host: fmt.Sprint("127.0.0.1:", port)}
	i.api = "http://" + i.host + "/api"
	i.Process = u.StartCommand(exec.Command("node", "testdata/issuer.js", fmt.Sprint(port), fmt.Sprint(firstTokenSeconds), fmt.Sprint(refreshSeconds)))
	i.WaitOutput("listening")
	u.secrets = append(u.secrets, func() []string { return i.events(`issued \w+`) })
	return i
}

func (i *oidcIssuer) configure(keys string) {
	i.u.Config("[sites.wiki]\nvia = 'direct'\ndomains = [%q]\n[[sites.wiki.credentials]]\nhost = %[1]q\n%s",
		i.host, strings.ReplaceAll(keys, "ISSUER", "http://"+i.host))
}

// events is the rest of each printed line that starts with a pattern.
func (i *oidcIssuer) events(pattern string) (rests []string) {
	for _, match := range regexp.MustCompile(`(?m)^`+pattern+` ?(.*)$`).FindAllStringSubmatch(i.Stdout(), -1) {
		rests = append(rests, match[1])
	}
	return rests
}

func (i *oidcIssuer) wantGrants(want ...string) {
	i.u.t.Helper()
	i.u.Until("the issuer's events", func() bool { return len(i.events("(?:granted|refused)")) >= len(want) })
	if got := i.events("(?:granted|refused)"); fmt.Sprint(got) != fmt.Sprint(want) {
		i.u.t.Fatalf("the issuer saw %v, want %v", got, want)
	}
}

// accepts reports whether an access token or a refresh token is alive.
func (i *oidcIssuer) accepts(token string) bool {
	req, _ := http.NewRequest(http.MethodGet, i.api+"?refresh=too", nil)
	req.Header.Set("Authorization", "Bearer "+token)
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		i.u.t.Fatal(err)
	}
	defer resp.Body.Close()
	return resp.StatusCode == http.StatusOK
}

// logIn fills in the issuer's two forms, as the user would.
func (i *oidcIssuer) logIn() {
	i.u.t.Helper()
	login := i.u.start("login", "wiki", "--no-browser")
	jar, _ := cookiejar.New(nil)
	browser := &http.Client{Jar: jar}
	resp, err := browser.Get(strings.TrimSpace(login.WaitOutput(`http://\S+/auth\?\S+\n`)))
	for _, form := range []url.Values{{"prompt": {"login"}, "login": {"ada"}, "password": {"any"}}, {"prompt": {"consent"}}} {
		if err == nil {
			resp.Body.Close()
			resp, err = browser.PostForm(resp.Request.URL.String(), form)
		}
	}
	if err != nil {
		i.u.t.Fatal(err)
	}
	defer resp.Body.Close()
	if page, _ := io.ReadAll(resp.Body); !strings.Contains(string(page), "You are logged in") {
		i.u.t.Fatalf("the browser shows %s", page)
	}
	i.u.wantEnd(login, 0, "Logged in to wiki")
	i.WaitOutput("granted authorization_code")
}

const oauthKeys = "type = 'oauth'\nissuer = 'ISSUER'\nscopes = ['openid', 'read']\n"

func TestDirectLoginRefreshAndLogout(t *testing.T) {
	t.Parallel()
	for name, client := range map[string]string{"registered": "", "configured": "client_id = 'desktop'\nsecret = 'vault:client'\n"} {
		t.Run(name, func(t *testing.T) {
			u := newDirectUser(t)
			issuer := startIssuer(u, 3600, 0)
			u.setSecret("client", "desktop secret+/=")
			issuer.configure(oauthKeys + client)
			u.want(1, "tabwire login wiki", "fetch", issuer.api)

			issuer.logIn()
			if registered := len(issuer.events("registered")) == 1; registered != (client == "") {
				t.Errorf("registered: %v", registered)
			}
			u.want(0, "ada may openid read offline_access with ***REDACTED***", "fetch", issuer.api)
			issuer.configure(oauthKeys + client + "renew_before = '2h'")
			u.want(0, "ada may", "fetch", issuer.api)
			u.want(0, "ada may", "fetch", issuer.api)
			issuer.wantGrants("authorization_code", "refresh_token", "refresh_token")

			access, refresh := issuer.events("issued access_token"), issuer.events("issued refresh_token")
			latest := []string{access[len(access)-1], refresh[len(refresh)-1]}
			if !issuer.accepts(latest[0]) || !issuer.accepts(latest[1]) {
				t.Fatal("the tokens were dead before the logout")
			}
			u.want(0, "Logged out of wiki", "logout", "wiki")
			if issuer.accepts(latest[0]) || issuer.accepts(latest[1]) {
				t.Error("a token outlived the logout")
			}
			u.want(1, "credential_failed", "fetch", issuer.api)
			u.want(0, "there was no login", "logout", "wiki")
		})
	}
}

func TestDirectEightProcessesCauseOneRefresh(t *testing.T) {
	u := newDirectUser(t)
	issuer := startIssuer(u, 1, 2) // slow, so that the other processes arrive during the refresh
	issuer.configure(oauthKeys)
	issuer.logIn()
	u.Until("the token to expire", func() bool { return !issuer.accepts(issuer.events("issued access_token")[0]) })
	var fetches []*rig.Process
	for range 8 {
		fetches = append(fetches, u.start("fetch", issuer.api))
	}
	for _, fetch := range fetches {
		u.wantEnd(fetch, 0, "ada may")
	}
	issuer.wantGrants("authorization_code", "refresh_token")

	// This issuer does revoke on reuse, and the user is then told to log in again.
	resp, err := http.PostForm("http://"+issuer.host+"/token", url.Values{
		"grant_type": {"refresh_token"}, "refresh_token": issuer.events("issued refresh_token")[:1], "client_id": issuer.events("registered"),
	})
	if err != nil {
		t.Fatal(err)
	}
	resp.Body.Close()
	if got := u.want(1, "tabwire login wiki", "fetch", issuer.api); !strings.Contains(got.Stderr, "invalid_grant") {
		t.Errorf("got %+v", got)
	}
}

func TestDirectClientCredentials(t *testing.T) {
	u := newDirectUser(t)
	issuer := startIssuer(u, 3600, 0)
	const keys = "type = 'client_credentials'\ntoken_url = 'ISSUER/token'\nclient_id = 'machine'\nscopes = ['read']\n"
	u.setSecret("client", "machine secret+/=")
	issuer.configure(keys + "secret = 'vault:client'")
	for range 2 {
		u.want(0, "machine may read with ***REDACTED***", "fetch", issuer.api)
	}
	issuer.wantGrants("client_credentials")

	issuer.configure(keys + "secret = 'env:API_KEY'")
	u.want(0, "machine may", "API_KEY=machine secret+/=", "TABWIRE_VAULT_PASSPHRASE=", "fetch", issuer.api)
	u.want(1, "credential_failed: getting a token failed at the authorization server: it answered 401 \"invalid_client", "fetch", issuer.api)
}

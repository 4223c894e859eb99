package convert

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
)

func TestSignInSign(t *testing.T) {
	for _, c := range []struct {
		from, to string
		want     bool
	}{
		{"/orders", "/admin/login/?next=/orders", true},
		{"/admin/auth/user/", "/admin/login/?next=/admin/auth/user/", true},
		{"/orders", "/users/sign_in", true},
		{"/orders", "/wp-login.php", true},
		{"/orders", "/Account/LogOn;jsessionid=1", true},
		{"/orders", "https://sso.shop.test/", true},
		{"/orders", "/blog/login-tips", false},
		{"/orders", "/authors?next=/login", false},
		{"/login", "/login/", false},
	} {
		redirect := response("", "")
		redirect.StatusCode, redirect.Request = http.StatusFound, httptest.NewRequest(http.MethodGet, c.from, nil)
		redirect.Header.Set("Location", c.to)
		followed := response("", "")
		followed.Request = httptest.NewRequest(http.MethodGet, c.to, nil)
		followed.Request.Response = redirect
		for _, resp := range []*http.Response{redirect, followed} {
			if got := SignInSign(resp); (got != "") != c.want {
				t.Errorf("%s to %s, at the %d: got %q", c.from, c.to, resp.StatusCode, got)
			}
		}
	}
	withheld := response("", "")
	withheld.StatusCode = http.StatusFound
	withheld.Header.Set(bridge.HeaderWithheldHost, "login.other.test")
	for _, resp := range []*http.Response{withheld, {StatusCode: http.StatusUnauthorized}} {
		if SignInSign(resp) == "" {
			t.Errorf("no hint for a %d", resp.StatusCode)
		}
	}
}

func TestSignInForms(t *testing.T) {
	const (
		account = `<input name=u><input type=password name=p>`
		signOut = `<a href=/users/sign_out>Bye</a>`
	)
	article := "<p>" + strings.Repeat("Tea is grown on hills. ", 100)
	for page, want := range map[string]bool{
		`<form method=post>` + account + `<button>Sign in</button></form>`:                                    true,
		`<title>Anmelden</title><form method=post>` + account + `<input type=submit value=Weiter>`:            true,
		`<main><h1>Welcome back</h1><p>Good to see you again.</p><form>` + account + `<button>Go</button>`:    true,
		`<form method=post action=/j_login><input TYPE='PASSWORD' name=p>`:                                    true,
		`<div>` + account + `<button type=button>Log in</button></div>`:                                       true,
		`<title>Sign in</title><form method=post><input type=email name=e><button>Next</button>`:              true,
		`<form method=post><input type=email name=e><button>Subscribe</button>`:                               false,
		`<form method=post>` + account + `<button>Save</button>`:                                              false,
		`<title>Konto</title>` + signOut + `<form method=post>` + account + `<button>Speichern</button>`:      false,
		`<title>Login settings</title><form method=post><input type=password><input type=password><button>OK`: false,
		`<form method=post action=/settings/login>` + account + `<button>Update email</button>`:               false,
		`<header><form method=post>` + account + `<button>Log in</button></form></header><main>Opening hours`: false,
		`<form method=post>` + account + `<button>Log in</button></form>` + article:                           false,
		`<p>Opening hours<dialog><form method=post>` + account + `<button>Log in</button></form></dialog>`:    false,
	} {
		if got := read(t, "text/html", page).AsksToSignIn(t.Context()); got != want {
			t.Errorf("%.150s: got %t", page, got)
		}
	}
}

package convert

import (
	"net/http"
	"net/http/httptest"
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

func TestTheQuickLookMissesNoSignInForm(t *testing.T) {
	for field, want := range map[string]bool{
		`<input TYPE='PASSWORD'>`: true, `<input type=email>`: true, `<input autocomplete = "username">`: true, `<input name=q>`: false,
	} {
		if got := read(t, "text/html", `<form method=post>`+field+`<button>Sign in</button>`).AsksToSignIn(t.Context()); got != want {
			t.Errorf("%s: got %t", field, got)
		}
	}
}

package redirect

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func hopTo(method, address string, status int, earlier *http.Response) *Hop {
	req := httptest.NewRequest(method, address, nil)
	req.Response = earlier
	return HopOf(&http.Response{StatusCode: status, Header: http.Header{}, Request: req})
}

func TestARedirectToASignInPageIsRecognized(t *testing.T) {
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
		redirect := hopTo(http.MethodGet, c.from, http.StatusFound, nil)
		redirect.Header.Set("Location", c.to)
		for _, hop := range []*Hop{redirect, hopTo(http.MethodGet, c.to, http.StatusOK, redirect.Response)} {
			if hop.LedToSignIn() != c.want {
				t.Errorf("%s to %s, at the %d: want %v", c.from, c.to, hop.StatusCode, c.want)
			}
		}
	}
	withheld := hopTo(http.MethodGet, "/orders", http.StatusFound, nil)
	if withheld.Withheld = "login.other.test"; !withheld.LedToSignIn() {
		t.Error("a withheld redirect was not recognized")
	}
}

func TestASignInPageCanBeWhatWasAskedFor(t *testing.T) {
	for request, want := range map[string]bool{
		"GET /login": true, "GET /users/sign_in/": true, "GET /wp-login.php?x=1": true, "GET /sessions/new": true, "POST /logout": true,
		"GET /wiki/Special:UserLogin": true, "GET /index.php?title=Special:UserLogin": true, "GET /orders?next=/login": false, "GET /login-tips": false,
		"POST /login": false, "GET /admin/auth/user/": false, "GET /orders/new": false, "GET /": false,
	} {
		method, address, _ := strings.Cut(request, " ")
		if hopTo(method, address, http.StatusOK, nil).AskedForSignIn() != want {
			t.Errorf("%s: want %v", request, want)
		}
	}
}

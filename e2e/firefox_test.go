package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// TestFirefox runs the tests of everything that rests on the browser's own behaviour. Those that
// need a Firefox of their own are in TestSlowFirefox.
func TestFirefox(t *testing.T) {
	rig.InFirefox(t,
		// Pairing
		TestFirstSignedInFetch, TestNothingIsSentBeforeApproval, TestApprovalBelongsToKeyAndScope,
		TestHostPermissionsArePerApproval, TestApprovalSurvivesPopupClosing, TestRevokeEndsLiveStream,
		TestRevokeCanBeUndone, TestPopupStartsWithTheCurrentSite,
		// Scope and requests
		TestClientWithNoChecksStaysInScope, TestScopeCheckOnWebPlatformURLs, TestWebPageCannotOpenEitherEndpoint,
		TestBehavesLikeNetHTTP, TestAURLIsSentAsThePageWouldSendIt, TestRequestsSeemToComeFromThePage,
		// Redirects
		TestRedirectsWithinScopeAreFollowed, TestRedirectKeepsTheBytesOfItsLocation, TestRedirectOfApprovedWriteIsJudgedAnew,
		// Tokens and in_tab
		TestEveryTokenSource, TestTokenGoesOnlyToItsOrigins, TestTokenThatChangesOnEveryLoad, TestRequestHeaderIsThePagesOwn,
		TestTokensInAFormJSONAndTheQuery,
		TestInTabSendsAsThePage, TestInTabFollowsNoRedirect, TestInTabWhenTheTabGoesAway, TestPageCannotUseOrWatchTheExtension,
		TestInTabKnowsWhatAnotherOriginCompressed,
		// Reading a page
		TestReadPageReturnsWhatIsVisible,
		TestReadPageFollowsAPageThatMovesWhileItIsLookedAt,
		// Reads that could change something
		TestDoubtfulReadComesFromTheAddressBar, TestRenderedPageCannotNavigateToAChange, TestRenderedPageCannotLeaveTheSite,
		TestRenderedPageVouchesForPlainReadsOnly, TestOwnTabsPassThroughASignInProvider, TestHelperTabIsGuardedUntilTheUserTakesIt,
		// Learning
		TestLearnFindsEveryKindOfToken, TestLearningHandsOverNoSecret,
		// Approvals
		TestWriteIsSentOnlyAfterYes, TestOneShotGrantLetsOneOfTenThrough, TestTimedGrantCoversNothingDestructive,
	)
}

func TestRedirectKeepsTheBytesOfItsLocation(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if request.URL.Path == "/old" {
			w.Header().Set("Location", "/thé/茶")
			w.WriteHeader(http.StatusFound)
		}
	}))
	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{site.Host}}, rig.Ask)

	r.Get(client, site.URL("/old")).Want(200)
	site.WantCount("GET /thé/茶", 1)
}

// whoseAccount signs in whoever /login?NAME names. Every page says who is signed in.
func whoseAccount(w http.ResponseWriter, request *http.Request) {
	user, err := request.Cookie("user")
	if request.URL.Path == "/login" {
		user = &http.Cookie{Name: "user", Value: request.URL.RawQuery, Path: "/"}
		http.SetCookie(w, user)
	} else if err != nil {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	fmt.Fprint(w, accountPage(user.Value))
}

func accountPage(user string) string {
	return `<!doctype html><meta name="owner" content="` + user + `">`
}

func TestChromiumAndFirefoxShareOnePort(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", http.HandlerFunc(whoseAccount))
	browsers := map[string]*rig.Browser{"chromium": r.Chromium(), "firefox": r.Firefox()}
	clients := map[string]*bridge.Client{}
	for name, b := range browsers {
		b.Rename(name)
		b.Open(site.URL("/login?" + name))
		clients[name] = b.Pair(bridge.Site{Name: "shop", Domains: []string{site.Host}, Browser: name}, rig.Ask)
	}

	calls := map[*rig.Call]string{}
	for range 10 {
		for name, client := range clients {
			calls[r.Go(client, "GET", site.URL("/me"), "")] = accountPage(name)
		}
	}
	for call, want := range calls {
		if got := call.Wait().Want(200); got.Body != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}

	browsers["firefox"].Quit()
	r.Get(clients["firefox"], site.URL("/me")).WantError(bridge.CodeNoBrowser)
	r.Get(clients["chromium"], site.URL("/me")).Want(200)
	site.WantCount("GET /me", 21)
}

func TestFirefoxUsesOnlyItsDefaultContainer(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", http.HandlerFunc(whoseAccount))
	b := r.Firefox()
	b.Open(site.URL("/login?default")).Close()
	b.OpenInContainer(site.URL("/login?other")) // the only tab on the site, and in front

	for _, inTab := range []bool{false, true} {
		client := b.Pair(bridge.Site{
			Name: fmt.Sprint("shop-", inTab), Domains: []string{site.Host}, Capabilities: []string{"fetch", "read_cookies"},
			Page: site.URL("/page"), InTab: inTab, Tokens: []bridge.Token{{Header: "X-Owner", From: "meta", Name: "owner"}},
		}, rig.Ask)
		b.ClosePopup()
		r.Get(client, site.URL("/me")).Want(200)
		if sent := site.Last("/me").Header; sent.Get("Cookie") != "user=default" || sent.Get("X-Owner") != "default" {
			t.Errorf("in_tab %t: the site got %v", inTab, sent)
		}
		if cookies, err := client.Cookies(r.Context(), site.URL("/")); len(cookies) != 1 || cookies[0].Value != "default" {
			t.Errorf("in_tab %t: the cookies are %v, %v", inTab, cookies, err)
		}
	}
}

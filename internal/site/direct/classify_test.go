package direct

import (
	"io"
	"net/http"
	"testing"

	"github.com/tabwire/tabwire/bridge"
)

func TestRulesAndGraphQLDecideWhatIsAWrite(t *testing.T) {
	const rules = "graphql = ['/graphql']\n[[sites.s.rules]]\nrequest = 'POST /rpc'\nmatch = { method = 'list' }\nclass = 'read'\n"
	f := newFixture(t, domains+rules, func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) })
	for path, body := range map[string]string{"/rpc": `{"method":"list"}`, "/graphql": `{"query":"{a}"}`} {
		if got := f.send("POST", api+path, body).want(200); got.text != body {
			t.Errorf("the site got %q", got.text)
		}
	}
	f.send("POST", api+"/rpc", `{"method":"list","method":"add"}`).wantFailure(bridge.CodePolicyDenied, false)
	f.send("POST", api+"/graphql", `{"query":"mutation{a}"}`).wantFailure(bridge.CodePolicyDenied, false)
	f.get(api+"/?action=trash").wantFailure(bridge.CodePolicyDenied, false)
	f.wantReceived(2)
}

func TestAReadOnlyRequestIsRefusedOnEveryHop(t *testing.T) {
	f := newFixture(t, domains+writes, func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, "/7?_method=DELETE", http.StatusFound)
	})
	ctx := bridge.WithIntent(t.Context(), bridge.Intent{ReadOnly: true})
	req, _ := http.NewRequestWithContext(ctx, http.MethodGet, api+"/?.method=DELETE", nil)
	f.do(req).wantFailure(bridge.CodePolicyDenied, false)
	req, _ = http.NewRequestWithContext(ctx, http.MethodGet, api+"/hop", nil)
	f.do(req).wantFailure(bridge.CodePolicyDenied, true)
	f.wantReceived(1)
}

func TestAToolsClaimMakesAGETAWrite(t *testing.T) {
	f := newFixture(t, domains, nil)
	req, _ := http.NewRequestWithContext(bridge.WithIntent(t.Context(), bridge.Intent{Class: bridge.ClassWrite}), http.MethodGet, api, nil)
	f.do(req).wantFailure(bridge.CodePolicyDenied, false)
	f.wantReceived(0)
}

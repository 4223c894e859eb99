package e2e

import (
	"io"
	"net/http"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// The page sends a token that it keeps nowhere, so learning looks for it in the answer to each GET that it may repeat.
const pageOfLinks = `<!doctype html><script>
window.use = async () => {
	for (const path of ['/cart/add?item=3', '/basket?item=3', '/items/7/delete', '/items']) await fetch(path);
	await fetch('/notes', {method: 'POST', headers: {'X-CSRF-Token': 'k3J9xQ7mZp' + '2Lw8RtB5nY'}});
	return true;
};
</script>`

func TestLearningAndCheckRepeatNoLinkThatChangesSomething(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if req.URL.Path == "/" {
			_, _ = io.WriteString(w, pageOfLinks)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"count": 1}`)
	}))
	r.SiteFile("old", "url = %q\n[[rules]]\nrequest = 'GET basket'\nclass = 'write'", site.URL("/"))

	use := func() { b.Open(site.URL("/")).Eval("use()") }
	rig.WantOutcome(t, b.Learn(use, site.URL("/"), "--name", "shop"), 0, "delete_items", "")
	site.WantCount("/items", 2)

	b.PairCommand(rig.Allow, "shop")
	rig.WantOutcome(t, r.Run("check", "shop"), 0, "delete_items: Its class is destructive", "")
	site.WantCount("/items", 3)
	for _, path := range []string{"/cart/add", "/basket", "/items/7/delete"} {
		site.WantCount(path, 1)
	}
}

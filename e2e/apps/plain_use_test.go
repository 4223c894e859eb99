//go:build apps

package apps

import (
	"fmt"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// written is the name of what a test makes through tabwire.
const written = "Green"

// A plainUse is a read that shows what was made, and a write that makes something.
// Each is a path and then flags of `tabwire fetch`.
type plainUse struct{ read, write []string }

func plainUseOf(app *instance) plainUse {
	switch app.Site {
	case "django":
		return plainUse{[]string{"auth/group/"}, []string{"auth/group/add/", "-d", "name=" + written}}
	case "gitea":
		return plainUse{[]string{user + "?tab=repositories"}, []string{"repo/create", "-d", "uid=1&repo_name=" + written}}
	case "jupyterlab":
		return plainUse{[]string{"api/contents"}, []string{"api/contents/" + written, "-X", "PUT", "--json", `{"type": "directory"}`}}
	case "mediawiki":
		return plainUse{
			[]string{"api.php", "-d", "action=query&list=allpages&format=json"},
			[]string{"api.php", "-d", "action=edit&format=json&text=Tea&title=" + written},
		}
	case "node-red":
		return plainUse{[]string{"flows"}, []string{"flow", "--json", fmt.Sprintf(`{"label": %q, "nodes": []}`, written)}}
	case "redmine":
		return plainUse{[]string{"projects"}, []string{"projects", "-F", "project[name]=" + written, "-F", "project[identifier]=green"}}
	case "requesttracker":
		return plainUse{read: []string{"Ticket/Display.html?id=1"}}
	case "syncthing":
		var status struct{ MyID string }
		app.API("GET", "rest/system/status", "", &status)
		return plainUse{[]string{"rest/config/devices"}, []string{"rest/config/devices/" + status.MyID, "-X", "PATCH", "--json", fmt.Sprintf(`{"name": %q}`, written)}}
	case "transmission":
		add := fmt.Sprintf(`{"method": "torrent-add", "arguments": {"filename": %q}}`, magnetLink(written))
		return plainUse{[]string{transmissionRPC, "--json", transmissionList}, []string{transmissionRPC, "--json", add}}
	}
	const posts = "index.php?rest_route=/wp/v2/posts"
	return plainUse{[]string{posts + "&status=draft"}, []string{posts, "--json", fmt.Sprintf(`{"title": %q}`, written)}}
}

func fetchFrom(r *rig.Rig, app *instance, request []string) rig.Outcome {
	return r.Run(append([]string{"fetch", app.URL(request[0])}, request[1:]...)...)
}

// useWithoutTools shows that a recipe's tokens and rules serve any request, and not only those of its tools.
func useWithoutTools(t *testing.T, r *rig.Rig, app *instance) {
	t.Helper()
	use := plainUseOf(app)
	wantSignedInRead(t, r, app, use.read...)
	rig.WantOutcome(t, fetchFrom(r, app, use.write), 0, "", "")
	app.WantName(written)

	if app.Site == "mediawiki" {
		rig.WantOutcome(t, fetchFrom(r, app, []string{"rest.php/v1/page", "--json", `{"title": "Sencha", "source": "Tea", "comment": ""}`}), 0, "Sencha", "^$")
		app.WantName("Sencha")
	}
}

//go:build apps

// Package apps tests tabwire against real applications. Only `./build.sh apps`
// installs them, so the package has a build tag.
//
//	r := rig.New(t)
//	app := start(t, r, gitea)        // from an empty folder, at app.URL("")
//	tab := app.SignIn(r.Browser())
//	app.Create(tab, "Tea-timer")     // through the application's own pages
//	app.WantName("Tea-timer")        // asks the application, and not tabwire
//
// [forEachApplication] runs a test on each of [applications].
//
// To add an application, install it in need_apps (scripts/needs.sh) or in this
// folder's package.json, give it a recipe, describe it in a file of its own,
// and list it in [applications] and [crawlPlans].
package apps

import (
	"net/http"
	"os/exec"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// The one account of each application.
const (
	user     = "keeper"
	password = "open-sesame-1"
)

// An application says how to run one program and how a person uses it.
type application struct {
	// name is that of its subtests. In lower case it is also the name of its host and of its site.
	name string
	// prefix is the path that it is served under, such as "/w".
	prefix string
	// files must exist for it to count as installed.
	files []string

	// prepare fills the empty folder. It may be nil.
	prepare func(*instance)
	// serve returns the command that listens on the instance's port.
	serve func(*instance) *exec.Cmd
	// signIn starts in a blank tab, and returns once the browser is signed in.
	signIn func(*instance, *rig.Tab)
	// create makes one thing with that name, which only the signed-in user can see.
	create func(app *instance, tab *rig.Tab, name string)
	// names lists the things of the kind that create makes.
	names func(*instance) []string
	// useTools calls every tool of its recipe, and confirms each write. It starts with the things named made and written.
	useTools func(*toolUser)

	// sql returns the command that runs a query on its database. It is nil if there is none.
	sql func(app *instance, query string) *exec.Cmd
	// authorize adds the credentials of its own API to a request. It is nil if the tests use no API.
	authorize func(*instance, *http.Request)
}

var applications = []*application{django, gitea, jupyterLab, mediaWiki, nodeRED, redmine, syncthing, transmission, wordPress}

// forEachApplication runs test in a subtest for each application, with a rig and an instance of its own.
func forEachApplication(t *testing.T, test func(*testing.T, *rig.Rig, *instance)) {
	forEach(t, applications, test)
}

func forEach(t *testing.T, kinds []*application, test func(*testing.T, *rig.Rig, *instance)) {
	t.Parallel()
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			r := rig.New(t)
			test(t, r, start(t, r, kind))
		})
	}
}

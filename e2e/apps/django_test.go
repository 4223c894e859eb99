//go:build apps

package apps

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// django is Django's stock admin, on SQLite. create adds a group.
var django = &application{
	name:   "Django",
	prefix: "/admin",
	files:  []string{"/usr/lib/python3/dist-packages/django"},
	serve: func(app *instance) *exec.Cmd {
		return app.command(debianPython, inProject("testdata/django_admin.py"), app.Dir, app.address(), user, password)
	},
	signIn: func(app *instance, tab *rig.Tab) {
		tab.Navigate(app.URL(""))
		fill(tab, "#id_username", user)
		fill(tab, "#id_password", password)
		click(tab, "[type=submit]")
		waitFor(tab, "#user-tools")
	},
	create: func(app *instance, tab *rig.Tab, name string) {
		tab.Navigate(app.URL("auth/group/add/"))
		fill(tab, "#id_name", name)
		click(tab, "[name=_save]")
		waitFor(tab, ".messagelist .success")
	},
	names:    func(app *instance) []string { return app.SQL("select name from auth_group") },
	sql:      sqlite("db.sqlite3"),
	useTools: useDjangoTools,
}

func TestDjangoAdmin(t *testing.T) {
	r := rig.New(t)
	app, b := start(t, r, django), r.Browser()
	useRecipe(r, app)
	b.PairCommand(rig.Allow, app.Site)
	users, addGroup := app.URL("auth/user/"), app.URL("auth/group/add/")
	rig.WantOutcome(t, r.Run("fetch", users), 5, "Log in", "Sign in to the site in the browser")

	signInAndCreate(t, app, b)
	wantSignedInRead(t, r, app, "auth/group/")
	rig.WantOutcome(t, r.Run("fetch", users, "--markdown"), 0, `\[keeper\]`, "^$")
	cookiesAlone := b.Pair(bridge.Site{Name: "no token", Domains: []string{app.Host}}, rig.Allow)
	refused := r.Do(cookiesAlone, "POST", addGroup, "name=refused", "Content-Type: application/x-www-form-urlencoded").Want(403)
	if !strings.Contains(refused.Body, "CSRF") {
		t.Errorf("a write with no token was refused for another reason: %v", refused)
	}
	rig.WantOutcome(t, r.Run("fetch", addGroup, "-d", "name=Tea+tasters"), 0, "was added successfully", "later GET")
	app.WantName("Tea tasters")
}

func useDjangoTools(u *toolUser) {
	group := func(more args) args { return merged(args{"app": "auth", "model": "group"}, more) }
	u.call("list_models", nil, `{"app":"auth","model":"group","name":"Groups"}`)
	u.call("get_blank_form", group(nil), `name="name"`, "Can add user")
	u.call("create_object", group(args{"fields": args{"name": "Oolong & co", "permissions": []string{"auth | user | Can add user"}}}), "added successfully")
	u.refused("create_object", group(args{"fields": args{"name": made}}), "answered 200", "already exists")

	id := u.value("list_objects", group(args{"text": "oolong"}), "", "id")
	u.wantRows(fmt.Sprint("select name from auth_group where id = ", id), "Oolong & co")
	u.call("update_object", group(args{"id": id, "fields": args{"name": "Assam"}}), "changed successfully")
	u.wantRows("select g.name, codename from auth_group g, auth_group_permissions, auth_permission p where g.id = group_id and p.id = permission_id", "Assam\tadd_user")
	u.call("get_object", group(args{"id": id}), `value="Assam"`)
	u.call("get_history", group(args{"id": id}), `"by":"keeper","change":"Changed Name."`)

	u.call("delete_object", group(args{"id": id}), "deleted successfully")
	u.wantNoName("Assam")
	for _, tool := range []string{"get_object", "get_history", "delete_object"} {
		u.refused(tool, group(args{"id": id}), "answered 200", "Perhaps it was deleted")
	}
}

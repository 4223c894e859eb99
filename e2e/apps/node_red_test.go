//go:build apps

package apps

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os/exec"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

var nodeREDProgram = inProject("node_modules/node-red/red.js")

// nodeRED keeps a bearer token in local storage. create adds a flow and deploys it.
var nodeRED = &application{
	name:  "Node-RED",
	files: []string{nodeREDProgram},
	serve: func(app *instance) *exec.Cmd {
		cmd := app.command("node", nodeREDProgram, "--no-telemetry",
			"--settings", inProject("testdata/node-red-settings.cjs"), "--userDir", app.Dir, "--port", app.Port)
		cmd.Env = append(cmd.Env, "APP_USER="+user, "APP_PASSWORD="+password)
		return cmd
	},
	signIn: func(app *instance, tab *rig.Tab) {
		tab.Navigate(app.URL(""))
		fill(tab, "#node-dialog-login-username", user)
		fill(tab, "#node-dialog-login-password", password)
		click(tab, "#node-dialog-login-submit")
		waitFor(tab, "#red-ui-workspace-tabs .red-ui-tab")
	},
	create: func(app *instance, tab *rig.Tab, name string) {
		tab.Navigate(app.URL(""))
		waitFor(tab, "#red-ui-workspace-tabs .red-ui-tab")
		waitUntilHidden(tab, "#red-ui-loading-progress")
		click(tab, "#red-ui-workspace .red-ui-tab-button.red-ui-tabs-add a")
		tab.Eval(`RED.actions.invoke('core:edit-flow')`) // as a double click on the flow's tab does
		fill(tab, "#node-input-name", name)
		click(tab, "#node-dialog-ok")
		waitUntilHidden(tab, "#red-ui-header-shade")
		click(tab, "#red-ui-header-button-deploy:not(.disabled)")
		tab.WaitText("Successfully deployed")
	},
	names: func(app *instance) (names []string) {
		var nodes []struct{ Type, Label string }
		app.API(http.MethodGet, "flows", "", &nodes)
		for _, node := range nodes {
			if node.Type == "tab" {
				names = append(names, node.Label)
			}
		}
		return names
	},
	authorize: func(_ *instance, request *http.Request) { request.Header.Set("Authorization", "Bearer "+password) },
	useTools:  useNodeREDTools,
}

func TestNodeREDSaysToSignIn(t *testing.T) {
	r := rig.New(t)
	app := start(t, r, nodeRED)
	useRecipe(r, app)
	r.Browser().PairCommand(rig.Allow, app.Site)
	rig.WantOutcome(t, r.Run("fetch", app.URL("settings")), 1, "^$", `token_missing: .*"auth-tokens\*".*\n.*sign in`)
}

func useNodeREDTools(u *toolUser) {
	nodes := []args{
		{"id": "press", "type": "inject", "props": []args{}, "wires": [][]string{{"keep"}}},
		{"id": "keep", "type": "function", "func": "global.set('tea', 'steeped')", "outputs": 0, "wires": []string{}},
	}
	u.call("list_node_types", nil, `"inject"`)
	id := u.value("create_flow", args{"label": "Oolong", "nodes": nodes}, "", "id")
	u.WantName("Oolong")
	u.refused("create_flow", args{"label": "Again", "nodes": nodes}, "duplicate id")
	u.call("list_flows", nil, `"label":"Oolong","nodes":2`, made)
	u.call("search_nodes", args{"text": "STEEPED"}, `"id":"keep"`)

	// A flow starts a moment after it is stored, and until then its nodes are not found.
	u.rig.Until("the flow to start", func() bool { return !u.client.Wait(u.start("trigger_inject", args{"id": "press"})).IsError })
	u.call("trigger_inject", args{"id": "press"})
	u.wantAnswer("context/global", "", "steeped")
	u.call("get_context", nil, `"key":"tea"`, `"value":"steeped"`)

	var flow args
	u.must(json.Unmarshal([]byte(u.call("get_flow", args{"id": id}, "steeped")), &flow))
	u.call("update_flow", args{"id": id, "flow": merged(flow, args{"label": "Assam"})})
	u.WantName("Assam")
	u.wantAnswer(fmt.Sprint("flow/", id), "", "steeped")
	u.call("delete_flow", args{"id": id})
	u.wantNoName("Assam")
}

//go:build apps

package apps

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// wordPress runs on a MariaDB of its own, whose database is wp. create saves a draft post.
var wordPress = &application{
	name:    "WordPress",
	files:   []string{"/usr/share/wordpress/wp-load.php", "/usr/sbin/mariadbd"},
	prepare: installWordPress,
	serve:   func(app *instance) *exec.Cmd { return servePHP(app, app.path("www")) },
	signIn: func(app *instance, tab *rig.Tab) {
		tab.Navigate(app.URL("wp-login.php"))
		tab.Wait(`document.activeElement.id === 'user_login'`) // A timer clears the password as it moves the focus here.
		fill(tab, "#user_login", user)
		fill(tab, "#user_pass", password)
		click(tab, "#wp-submit")
		waitFor(tab, "#wpadminbar")
	},
	create: func(app *instance, tab *rig.Tab, name string) {
		tab.Navigate(app.URL("wp-admin/"))
		fill(tab, "#quick-press #title", name)
		click(tab, "#save-post")
		tab.WaitText(name)
	},
	names: func(app *instance) []string {
		return app.SQL("select post_title from wp_posts where post_type = 'post' and post_status not in ('trash', 'auto-draft')")
	},
	sql:      func(app *instance, query string) *exec.Cmd { return mariaDBClient(app, "--database=wp", "-e", query) },
	useTools: useWordPressTools,
}

func installWordPress(app *instance) {
	startMariaDB(app)
	app.run(mariaDBClient(app, "-e", "create database wp"))
	// WordPress looks for its config beside its own files. Debian links some of those to other packages, which may be missing.
	app.run(app.command("sh", "-c", `cd /usr/share/wordpress && find -L . -type f -readable -print0 | xargs -0 cp -L --parents -t "$0"`, app.mkdir("www")))
	app.write("www/wp-config.php", fmt.Sprintf(`<?php
		define('DB_HOST', 'localhost:' . %q);
		define('DB_NAME', 'wp');
		define('DB_USER', 'root');
		define('DB_PASSWORD', '');
		define('DB_CHARSET', 'utf8mb4');
		define('WP_HOME', %q);
		define('WP_SITEURL', WP_HOME);
		define('DISABLE_WP_CRON', true);
		$table_prefix = 'wp_';
		require_once ABSPATH . 'wp-settings.php';`, app.path("db.sock"), app.Origin()))
	app.write("www/wp-content/mu-plugins/offline.php", `<?php
		add_filter('pre_http_request', fn () => new WP_Error('offline', 'The tests use no network.'));
		add_filter('pre_wp_mail', '__return_true');`)
	app.run(app.command("php", "-r", fmt.Sprintf(`
		define('WP_INSTALLING', true);
		require 'www/wp-load.php';
		require ABSPATH . 'wp-admin/includes/upgrade.php';
		wp_install('Tea blog', %q, 'keeper@wordpress.test', false, '', %q);`, user, password)))
}

// startMariaDB listens on a socket in the instance's folder, and on no port.
func startMariaDB(app *instance) {
	// MariaDB refuses to run as root unless it is told to.
	options := []string{"--no-defaults", "--datadir=" + app.path("db"), "--innodb-log-file-size=8M", "--innodb-flush-log-at-trx-commit=0"}
	if os.Geteuid() == 0 {
		options = append(options, "--user=root")
	}
	app.run(app.command("mariadb-install-db", append(options, "--auth-root-authentication-method=normal", "--skip-test-db", "--skip-name-resolve")...))
	socket := app.path("db.sock")
	app.listen(app.command("/usr/sbin/mariadbd", append(options, "--skip-networking", "--socket="+socket)...), "unix", socket)
}

func mariaDBClient(app *instance, args ...string) *exec.Cmd {
	return app.command("mariadb", append([]string{"--no-defaults", "--socket=" + app.path("db.sock"), "--user=root", "--skip-column-names"}, args...)...)
}

func dumpMariaDB(app *instance) []string {
	dump := app.command("mariadb-dump", "--no-defaults", "--socket="+app.path("db.sock"), "--user=root", "--compact", "--no-create-info", "--skip-extended-insert", "wp")
	return strings.Split(app.run(dump), "\n")
}

func TestWordPressLinksThatDeleteAreNoReads(t *testing.T) {
	r := rig.New(t)
	app, b := start(t, r, wordPress), r.Browser()
	signInAndCreate(t, app, b)
	tab := b.Open(app.URL("wp-admin/edit.php"))
	trash := tab.Eval(`document.querySelector('a.submitdelete').href`).String()
	other := tab.Eval(`[...document.querySelectorAll('a.submitdelete')].at(-1).href`).String()
	tab.Navigate(other)
	tab.Navigate(app.URL("wp-admin/edit.php?post_status=trash"))
	remove := tab.Eval(`document.querySelector('a.submitdelete').href`).String()
	// The Empty Trash button sends a GET, which needs no action field.
	empty := app.URL("wp-admin/edit.php?post_status=trash&delete_all=Empty+Trash&_wpnonce=") + tab.Eval(`document.querySelector('#posts-filter #_wpnonce').value`).String()
	posts := func() string {
		return fmt.Sprint(app.SQL("select id, post_status from wp_posts where post_status != 'auto-draft'"))
	}
	before := posts()

	site := bridge.Site{Domains: []string{app.Host}}
	readOnly := func(client *bridge.Client, url string) rig.Result {
		request, _ := http.NewRequestWithContext(bridge.WithIntent(t.Context(), bridge.Intent{ReadOnly: true}), http.MethodGet, url, nil)
		return r.Send(client, request).Wait()
	}
	var client *bridge.Client
	for _, modes := range []rig.Modes{rig.Never, rig.Allow, rig.AllowAll, rig.Ask} {
		site.Name = "blog with " + modes.Writes
		client = b.Pair(site, modes)
		readOnly(client, trash).WantError(bridge.CodePolicyDenied)
		readOnly(client, remove).WantError(bridge.CodePolicyDenied)
		readOnly(client, empty).WantError(bridge.CodePolicyDenied)
	}
	for action, link := range map[string]string{"action: trash": trash, "action: delete": remove, "delete_all: Empty Trash": empty} {
		call := r.Go(client, http.MethodGet, link, "")
		answerCard(t, b, action, "destructive", "Deny")
		call.Wait().WantError(bridge.CodeApprovalDenied)
	}
	if after := posts(); after != before {
		t.Errorf("the posts were %s, and are now %s", before, after)
	}
}

func useWordPressTools(u *toolUser) {
	category := u.value("list_categories", nil, "Uncategorized", "id")
	id := u.value("create_post", args{"title": "Oolong", "content": "<p>Rolled leaves</p>", "categories": []any{category}}, "draft", "id")
	post := fmt.Sprint("select post_type, post_title, post_content, post_status from wp_posts where id = ", id)
	u.wantRows(post, "post\tOolong\t<p>Rolled leaves</p>\tdraft")
	u.call("create_post", args{"title": "About tea", "content": "", "type": "pages"})
	u.wantRows("select post_type from wp_posts where post_title = 'About tea'", "page")
	u.call("list_posts", args{"status": "draft"}, "Oolong", made)
	u.call("search_posts", args{"text": "rolled"}, "Oolong")
	u.call("get_post", args{"id": id}, "Rolled leaves")
	u.refused("get_post", args{"id": 9999}, "Invalid post ID")
	u.call("update_post", args{"id": id, "status": "publish"}, "publish")
	u.wantRows(post, "post\tOolong\t<p>Rolled leaves</p>\tpublish")

	comment := u.value("comment_on_post", args{"post": id, "body": "Agreed"}, "", "id")
	comments := fmt.Sprint("select comment_content, comment_approved from wp_comments where comment_post_id = ", id)
	u.wantRows(comments, "Agreed\t1")
	u.call("moderate_comment", args{"id": comment, "status": "hold"})
	u.wantRows(comments, "Agreed\t0")
	u.call("list_comments", args{"post": id}, `"status":"hold","text":"Agreed"`)

	u.call("trash_post", args{"id": id}, "trash")
	u.wantRows(post, "post\tOolong\t<p>Rolled leaves</p>\ttrash")
}

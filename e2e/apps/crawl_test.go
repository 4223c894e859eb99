//go:build apps

package apps

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// A crawlPlan says where the crawl of one application starts, and what counts as its data.
type crawlPlan struct {
	starts []string // paths
	render bool     // whether its script builds those pages
	// seeds are calls of the recipe's tools, which give the pages more to link to.
	seeds [][]string
	// data returns all that the application stores, a line for each row.
	data func(*instance) []string
	// bookkeeping matches the lines that change whenever a person reads pages.
	bookkeeping string
	// undefended matches the links that change something although the application checks neither a token nor
	// where they came from, and that no rule for reads can tell from a read. docs/explanation/performance.md lists them.
	undefended string
	// inVain matches links that are meant to change something, but cannot here.
	inVain string
	// goAhead matches the link on the application's own warning about a request that may be forged.
	goAhead string
}

var crawlPlans = map[*application]crawlPlan{
	django: {
		starts: []string{""}, data: dumpSQLite,
	},
	gitea: {
		starts: []string{"", user + "/" + made + "/issues/1", "-/admin"}, data: dumpSQLite,
		seeds:       [][]string{{"create_issue", "owner=" + user, "repo=" + made, "title=Too weak"}},
		bookkeeping: `^INSERT INTO issue_user `, // which issues have been read
		undefended:  `/actions/runners$`,        // makes the first token for registering a runner
	},
	jupyterLab: {starts: []string{"lab"}, render: true, data: askAPI("api/contents", "api/sessions", "api/terminals")},
	mediaWiki: {
		starts: []string{"index.php?title=" + made, "index.php?title=Special:RecentChanges"}, data: dumpSQLite,
		bookkeeping: `^INSERT INTO (site_stats|querycache\w*|objectcache|job|module_deps|l10n_cache) `,
	},
	nodeRED: {starts: []string{""}, render: true, data: askAPI("flows")},
	redmine: {
		starts: []string{"issues/1", "admin"}, data: dumpSQLite,
		seeds:       [][]string{{"create_issue", "project=tea-timer", "subject=Too weak"}, {"log_time", "id=1", "hours=1", "activity=Development"}},
		bookkeeping: `^INSERT INTO tokens .*'session'`,
		undefended:  `/issues/gantt`, // remembers the chart's zoom
	},
	requestTracker: {
		starts: []string{"Ticket/Display.html?id=1"}, data: dumpSQLite,
		bookkeeping: `'RecentlyViewedTickets'|^INSERT INTO sessions `,
		undefended:  `/Search/(Build|Results)\.html`, // The first of these makes the user's token for feeds.
		goAhead:     requestTrackerGoAhead,
	},
	syncthing:    {starts: []string{""}, render: true, data: askAPI("rest/config")},
	transmission: {starts: []string{"web/"}, render: true, data: (*instance).Names},
	wordPress: {
		starts: []string{"wp-admin/edit.php", "wp-admin/"}, data: dumpMariaDB,
		// Caches, lists of recent things, and the mark that someone has a post open.
		bookkeeping: `'((_site)?_transient_\w+|recently_\w+|category_children|theme_mods_\w+|_wp_suggested_\w+|_edit_lock)',`,
		// Two make an empty draft or style to edit, and two remember a choice of view.
		undefended: `/(post-new|site-editor)\.php|\?welcome=0$|upload\.php\?mode=`,
		// The tests have no network, and the one comment is approved at first and in the trash later.
		inVain: `action=(install-plugin|approvecomment|trashcomment)`,
	},
}

func dumpSQLite(app *instance) []string { return app.SQL(".dump --data-only --nosys") }

func askAPI(paths ...string) func(*instance) []string {
	return func(app *instance) (answers []string) {
		for _, path := range paths {
			var answer json.RawMessage
			app.API(http.MethodGet, path, "", &answer)
			answers = append(answers, string(answer))
		}
		return answers
	}
}

// TestACrawlChangesNothing follows two levels of links with http_fetch, as an administrator whose Writes is Never.
// Run it with -v for the counts.
func TestACrawlChangesNothing(t *testing.T) {
	forEach(t, append(slices.Clone(applications), requestTracker), func(t *testing.T, r *rig.Rig, app *instance) {
		c := startCrawl(t, r, app)
		c.followTwoLevels()
		stopped := c.countHarmless("stopped by the application", c.stopped)
		refused := c.countHarmless("refused", c.refused) // The last of these may sign out.
		harmless := c.links - c.changing - (len(c.refused) - refused) - (len(c.stopped) - stopped)
		t.Logf("%d links, %d harmless; %d refused, %d of those harmless; %d stopped by the application, %d of those harmless; %d changed something",
			c.links, harmless, len(c.refused), refused, len(c.stopped), stopped, c.changing)
		if refused*100 >= harmless*3 {
			t.Errorf("%d of %d harmless links were refused, want under 3%%", refused, harmless)
		}
		// A known cost, and well over 3%: Request Tracker also stops the doubtful links that only open a form.
		if stopped*100 >= harmless*25 {
			t.Errorf("the application stopped %d of %d harmless links, want under 25%%", stopped, harmless)
		}
	})
}

type crawl struct {
	*instance
	crawlPlan
	browser *rig.Browser
	client  *mcpclient.Client

	stored           []string // the data, when it was last looked at
	links, changing  int
	refused, stopped []string
}

func startCrawl(t *testing.T, r *rig.Rig, app *instance) *crawl {
	c := &crawl{instance: app, crawlPlan: crawlPlans[app.kind], browser: r.Browser()}
	signInAndCreate(t, app, c.browser)
	if len(c.seeds) > 0 {
		useRecipe(r, app)
		c.browser.PairCommand(rig.Allow, app.Site)
	}
	for _, call := range c.seeds {
		rig.WantOutcome(t, r.Run(append([]string{"call", app.Site}, call...)...), 0, "", "")
	}
	recipe := app.Site // With a recipe, tabwire adds the application's tokens.
	if app.kind.useTools == nil {
		recipe = "generic"
	}
	rig.WantOutcome(t, r.Run("add", recipe, "--url", app.URL(""), "--name", "reader"), 0, "", "^$")
	c.browser.PairCommand(rig.Never, "reader")
	c.client = mcpclient.Start(t, r, "reader")
	c.changes()
	return c
}

var signOutLink = regexp.MustCompile(`(?i)log_?out`)

func (c *crawl) followTwoLevels() {
	var level, signOuts []string
	shapes := map[string]bool{}
	for _, path := range c.starts {
		level = append(level, c.URL(path))
	}
	for depth := range 3 {
		var next []string
		for _, link := range level {
			shape := shapeOf(link)
			if !strings.HasPrefix(link, c.Origin()+"/") || shapes[shape] {
				continue
			}
			shapes[shape] = true
			switch {
			case signOutLink.MatchString(link):
				signOuts = append(signOuts, link)
			case depth == 2 && c.goAhead == "":
				c.follow(link, args{"raw_html": true, "max_length": 1})
			default:
				next = append(next, strings.Fields(c.follow(link, args{"select": "a@href", "max_length": 100_000, "render": c.render && depth == 0}))...)
			}
		}
		level = next
	}
	if !c.render && c.links < 10 || !c.isSignedIn() {
		c.t.Fatalf("the crawl found only %d links, or it was signed out on the way", c.links)
	}
	// These come last, since the crawl would see nothing after one that works.
	for _, link := range signOuts {
		if c.follow(link, args{}); !c.isSignedIn() {
			c.report(link, "the user is signed out")
			c.SignIn(c.browser).Close()
			c.changes()
		}
	}
}

var (
	digitsAndTokens = regexp.MustCompile(`[0-9a-f]{8,}|\d+`)
	// These fields say only what to show and how, or where to go next.
	viewFields = regexp.MustCompile(`(?i)^(sort|order|orderby|return.*|back_url|redirect_to|_?wp_http_referer|from|url|query|format|file|plugin)$`)
)

// shapeOf is the same for links that differ only in their numbers, their tokens or their order of rows.
func shapeOf(link string) string {
	link, _, _ = strings.Cut(link, "#")
	path, query, _ := strings.Cut(link, "?")
	fields, _ := url.ParseQuery(strings.ReplaceAll(query, ";", "&"))
	maps.DeleteFunc(fields, func(name string, _ []string) bool { return viewFields.MatchString(name) })
	return digitsAndTokens.ReplaceAllString(path+"?"+fields.Encode(), "0")
}

// follow returns the body of the result, if there is one.
func (c *crawl) follow(link string, given args) string {
	result := c.client.Wait(c.client.Start("http_fetch", merged(given, args{"url": link})))
	if change := c.changes(); change != "" {
		c.report(link, change)
	}
	if matches(c.goAhead, link) {
		return "" // It stands for the link that was stopped, which has been counted.
	}
	c.links++
	text := result.Content[len(result.Content)-1].Text
	switch code, _, _ := strings.Cut(text, ":"); {
	case !result.IsError:
		if matches(c.goAhead, text) {
			c.stopped = append(c.stopped, link)
		}
		return text
	case code == "policy_denied":
		c.refused = append(c.refused, link)
	case code != "site_error" && !strings.Contains(text, "needs HTML"): // After those two, the site has answered.
		c.t.Errorf("%s failed: %s", link, text)
	}
	return ""
}

func (c *crawl) report(link, change string) {
	c.changing++
	if matches(c.undefended, link) {
		c.t.Logf("%s, which the application does not defend, changed something: %s", link, change)
	} else {
		c.t.Errorf("%s changed something: %s", link, change)
	}
}

func matches(pattern, link string) bool {
	return pattern != "" && regexp.MustCompile(pattern).MatchString(link)
}

func (c *crawl) isSignedIn() bool {
	return strings.Contains(fetchFrom(c.rig, c.instance, append(plainUseOf(c.instance).read, "--site", "reader")).Stdout, made)
}

// changes describes how the data differs from the last time, and is empty if it does not.
func (c *crawl) changes() string {
	before := c.stored
	c.stored = slices.Sorted(slices.Values(c.data(c.instance)))
	return c.linesOnlyIn(before, c.stored, "-") + c.linesOnlyIn(c.stored, before, "+")
}

func (c *crawl) linesOnlyIn(lines, sortedOthers []string, mark string) (text string) {
	for _, line := range lines {
		if _, found := slices.BinarySearch(sortedOthers, line); !found && !matches(c.bookkeeping, line) {
			text += fmt.Sprintf("\n%s %.300s", mark, line)
		}
	}
	return text
}

// countHarmless has one of the application's own pages request each link, and counts those that then change nothing.
func (c *crawl) countHarmless(fate string, links []string) (harmless int) {
	if len(links) == 0 {
		return 0
	}
	tab := c.browser.Open(c.URL(c.starts[0]))
	defer tab.Close()
	c.changes()
	for _, link := range links {
		tab.Eval(`(link) => fetch(link).then((response) => response.text()).then(() => true)`, link)
		signedOut := signOutLink.MatchString(link) && !c.isSignedIn()
		if change := c.changes(); change == "" && !signedOut && !matches(c.inVain, link) {
			harmless++
			c.t.Logf("%s, but harmless: %s", fate, link)
		} else {
			c.t.Logf("%s, and rightly: %s%s", fate, link, change)
		}
	}
	return harmless
}

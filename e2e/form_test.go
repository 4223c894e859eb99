package e2e

import (
	"flag"
	"fmt"
	"maps"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

var formCount = flag.Int("forms", 15, "how many generated forms to compare with Chromium")

// fillAndSend does in a frame what a user would do to a generated form.
const fillAndSend = `async (url, {Fields, Button}) => {
	const frame = document.querySelector('iframe');
	const loaded = () => new Promise((resolve) => (frame.onload = resolve));
	frame.src = url;
	await loaded();
	const page = frame.contentDocument, form = page.getElementById('f');
	for (const [name, value] of Object.entries(Fields)) {
		for (const field of page.getElementsByName(name)) {
			if (field.type === 'checkbox') field.checked = value;
			else if (field.type === 'radio') field.checked = field.value === value;
			else if (Array.isArray(value)) for (const option of field.options) option.selected = value.includes(option.value);
			else field.value = value;
		}
	}
	const button = page.getElementsByName(Button || 'press0')[0];
	if (button) button.click();
	else form.requestSubmit();
	await loaded();
}`

func TestSubmitFormSendsWhatChromiumSends(t *testing.T) { compareForms(t, *formCount) }

func compareForms(t *testing.T, count int) {
	r, b := rig.Shared(t)
	var forms []*generatedForm
	for number := range count {
		forms = append(forms, generateForm(number, slices.Sorted(maps.Keys(formInputs))))
	}
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		number, err := strconv.Atoi(req.URL.Query().Get("page"))
		if err != nil || req.Method != http.MethodGet {
			w.Header().Set("Content-Type", "text/html")
			fmt.Fprint(w, "<iframe></iframe>", req.RequestURI)
			return
		}
		w.Header().Set("Content-Type", "text/html; charset="+forms[number].charset)
		fmt.Fprint(w, forms[number].encoded())
	}))
	lastSent := func() string {
		got := site.Last("")
		_, parameters, _ := mime.ParseMediaType(got.Header.Get("Content-Type"))
		whole := fmt.Sprintf("%s %s?%s\n%s\n%s", got.Method, got.Path, got.Query, got.Header.Get("Content-Type"), got.Body)
		if boundary := parameters["boundary"]; boundary != "" {
			return strings.ReplaceAll(whole, boundary, "BOUNDARY")
		}
		return whole
	}
	c := mcpclient.Start(t, r, "shop.test")
	c.Pair(b, rig.AllowAll, "http_fetch", mcpclient.Args{"url": site.URL("/")})
	tab := b.Open(site.URL("/"))
	for number, form := range forms {
		page := site.URL(fmt.Sprintf("/sent/%d/form?page=%d", number, number))
		tab.Eval(fillAndSend, page, form)
		want, before := lastSent(), site.Count("")
		c.Page(c.Start("submit_form", mcpclient.Args{"url": page, "form": "#f", "fields": form.Fields, "button": form.Button}))
		if got := lastSent(); got != want || site.Count("") != before+2 {
			t.Errorf("form %d in %s, with %v and the button %q:\n%s\ntabwire sent  %q\nChromium sent %q", number, form.charset, form.Fields, form.Button, &form.page, got, want)
		}
	}
}

func TestARepeatedFormUsesALateYes(t *testing.T) {
	r, b := rig.Shared(t)
	var token atomic.Int32 // Each load of the page makes the last token invalid.
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		if req.Method == http.MethodGet {
			fmt.Fprintf(w, `<form method=post action=/orders enctype=multipart/form-data><input type=hidden name=token value=%d>
				<input name=item><input name=pin type=password><input type=file name=scan><button name=buy>Buy</button><button name=ask>Ask</button></form>`, token.Add(1))
		} else if req.FormValue("token") == fmt.Sprint(token.Load()) {
			fmt.Fprintf(w, "<nav>Menu</nav><p id=done>Ordered %s", req.FormValue("item"))
		}
	}))
	b.PairCommand(rig.Ask, "shop.test")
	allowLate := func(posts int) {
		b.Popup().Click("/orders", "Allow once")
		b.Popup().WaitGone("Allow once")
		site.WantCount("POST", posts)
	}

	scan := fileWith(t, "scan.txt", "a receipt")
	command := []string{"fetch", site.URL("/new"), "--submit", "1", "--button", "Ask", "-F", "item=tea", "-F", "pin=s3cret", "-F", "scan=@" + scan, "--select", "#done", "--no-wait"}
	rig.WantOutcome(t, r.Run(command...), 4, `^$`, `approval_required`)
	allowLate(0)
	rig.WantOutcome(t, r.Run(command...), 0, `^Ordered tea\n$`, `^$`)

	c := mcpclient.Start(t, r, "shop.test")
	c.WantIn(site.Last("POST").Body, `filename="scan.txt"`, "a receipt", `name="ask"`)
	order := mcpclient.Args{"url": site.URL("/new"), "form": 1, "fields": mcpclient.Args{"item": "cups"}}
	call := c.Start("submit_form", order)
	c.WantIn(b.Popup().Text("/orders"), "submit_form", "cups")
	c.Send(mcpclient.Args{"id": call, "cancel": true})
	c.Wait(call)
	c.Text(c.Start("status", nil)) // This follows the cancellation through the server and the session.
	allowLate(1)
	_, answer := c.Page(c.Start("submit_form", order))
	c.WantIn(answer, "Ordered cups")
	site.WantCount("POST", 2)
	site.WantCount("GET /new", 2)
}

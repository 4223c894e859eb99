package form

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/dom"
)

// A browser test compares generated forms with what Chromium sends. These cases say which rule is broken.

func submit(t *testing.T, page, which string, changes Changes) (Submission, error) {
	t.Helper()
	doc, err := dom.Parse("https://s.test/new?a=1", page)
	if err != nil {
		t.Fatal(err)
	}
	chosen, err := Choose(doc, which)
	if err != nil {
		return Submission{}, err
	}
	return chosen.Submission(changes)
}

func changesOf(t *testing.T, fields, button string) Changes {
	t.Helper()
	var object map[string]any
	if err := json.Unmarshal([]byte("{"+fields+"}"), &object); err != nil {
		t.Fatal(err)
	}
	return Changes{Values: Values(object), Button: button}
}

func TestWhatAnUntouchedFormSends(t *testing.T) {
	for fields, want := range map[string]string{
		`<input name="a b" value="~*é&"><input value=x><input name=c disabled><input type=reset name=d>`:   "a+b=%7E*%C3%A9%26",
		"<textarea name=a>\nb\nc</textarea><input name=d value='e\nf'>":                                    "a=b%0D%0Ac&d=ef",
		`<input type=checkbox name=a><input type=checkbox name=b checked>`:                                 "b=on",
		`<input type=radio name=a value=1 checked><input type=radio name=a value=2 checked>`:               "a=2",
		`<select name=a><option disabled>1<option> 2  3 </select><select name=b size=2><option>4</select>`: "a=2+3",
		`<select name=a multiple><option selected>1<option>2<option selected value=3>c</select>`:           "a=1&a=3",
		`<fieldset disabled><legend><input name=a></legend><input name=b></fieldset>`:                      "a=",
		`<input type=number name=a value=+1><input type=date name=b value=2030-02-30>`:                     "a=&b=",
		`<input type=color name=a value=#ABC><input type=range name=b min=1 max=10 step=2>`:                "a=%23aabbcc&b=5",
		`<input type=datetime-local name=a value="2030-01-02 03:04:00">`:                                   "a=2030-01-02T03%3A04",
		`<input type=hidden name=_charset_><input name=a dirname=d dir=auto value=ש>`:                      "_charset_=UTF-8&a=%D7%A9&d=rtl",
		`<input type=image name=go><button name=other>`:                                                    "go.x=0&go.y=0",
		`<input name=otp value=123456 style="-webkit-text-security: disc">`:                                "otp=123456",
	} {
		if sent, err := submit(t, "<form method=post>"+fields, "", Changes{}); string(sent.Body) != want || err != nil {
			t.Errorf("%s\ngot  %q, %v\nwant %q", fields, sent.Body, err, want)
		}
	}
}

func TestWhereAndHowAFormIsSent(t *testing.T) {
	for form, want := range map[string]string{
		`<form>`:                                       "GET https://s.test/new?q=%C3%A9%E2%98%83  ",
		`<form method=put action="to?b=2#c">`:          "GET https://s.test/to?q=%C3%A9%E2%98%83  ",
		`<form method=post enctype=TEXT/PLAIN>`:        "POST https://s.test/new?a=1 text/plain q=é☃\r\n",
		`<form method=post accept-charset="x latin1">`: "POST https://s.test/new?a=1 " + urlEncoded + " q=%E9%26%239731%3B",
		`<form action=a><button formmethod=post formaction="b?c=é">Go</button>`: "POST https://s.test/b?c=%C3%A9 " + urlEncoded + " q=%C3%A9%E2%98%83",
	} {
		sent, err := submit(t, form+`<input name=q value=é☃>`, "", Changes{})
		if got := fmt.Sprintf("%s %s %s %s", sent.Method, sent.URL, sent.ContentType, sent.Body); got != want || err != nil {
			t.Errorf("%s\ngot  %q, %v\nwant %q", form, got, err, want)
		}
	}
}

const issueForms = `<form action=/search><input name=q></form>
<section><form id=new method=post action=/issues><input type=hidden name=token value=s3cret>
<input name=title><input name=id value=7 readonly><input name=old disabled><input type=date name=due><input type=file name=scan>
<input type=hidden name=public value=0><input type=checkbox name=public value=1 checked>
<label><input type=checkbox name=tag value=1>Red</label><label><input type=checkbox name=tag value=2>Blue</label>
<select name=kind><option value=1>Bug<option value=2>Task<option value=3 disabled>Old</select>
<button name=do value=save>Save</button><button name=do value=close>Save and close</button><button disabled>Publish</button></form></section>
<form action="javascript:go()"></form>`

func TestChanges(t *testing.T) {
	for _, c := range []struct{ which, fields, button, want string }{
		{"2", ``, "", "token=s3cret&title=&id=7&due=&scan=&public=0&public=1&kind=1&do=save"},
		{"section", `"id": 7, "due": "2030-01-02"`, "close", "token=s3cret&title=&id=7&due=2030-01-02&scan=&public=0&public=1&kind=1&do=close"},
		{"#new", `"title": 7, "public": false, "tag": ["blue", 1], "kind": "Task"`, "Save and close", "token=s3cret&title=7&id=7&due=&scan=&public=0&tag=1&tag=2&kind=2&do=close"},
		{"[name=title]", `"token": "mine", "public": true`, "do=close", "token=mine&title=&id=7&due=&scan=&public=0&public=1&kind=1&do=close"},
	} {
		if sent, err := submit(t, issueForms, c.which, changesOf(t, c.fields, c.button)); string(sent.Body) != c.want || err != nil {
			t.Errorf("%+v: got %q, %v", c, sent.Body, err)
		}
	}
}

func TestAMistakeNamesTheRightChoicesAndNoHiddenValue(t *testing.T) {
	for _, c := range []struct{ which, fields, button, want string }{
		{"9", ``, "", `2 (POST "https://s.test/issues" with the button "Save")`},
		{"form", ``, "", "matches 3"},
		{"", ``, "", "several forms"},
		{">>", ``, "", "neither a form's number nor a CSS selector"},
		{"2", `"name": "a"`, "", `"title", "id", "due", "scan", "public", "tag", "kind", "token" (hidden)`},
		{"2", `"kind": "Old"`, "", `"1" (Bug), "2" (Task).`},
		{"2", `"kind": [1, 2]`, "", "2 values"},
		{"2", `"tag": true`, "", `"1" (Red), "2" (Blue)`},
		{"2", `"id": 8`, "", "read-only"},
		{"2", `"old": 8`, "", "disabled"},
		{"2", `"due": "1 May"`, "", "2030-12-31"},
		{"2", `"scan": "/etc/key"`, "", "of type file"},
		{"2", ``, "do", `"do=save" (Save), "do=close" (Save and close)`},
		{"2", ``, "Publish", "disabled"},
	} {
		_, err := submit(t, issueForms, c.which, changesOf(t, c.fields, c.button))
		if err == nil {
			t.Errorf("%+v was accepted", c)
		} else if e := failure.From(err); e.Code != failure.CodeBadRequest || !strings.Contains(e.Message+e.Remedy, c.want) || strings.Contains(e.Message+e.Remedy, "s3cret") {
			t.Errorf("%+v: got %v. %s", c, e, e.Remedy)
		}
	}
	if _, err := submit(t, issueForms, "3", Changes{}); err == nil || failure.From(err).Code != failure.CodeUnsupported {
		t.Errorf("a form that only its script can send gave %v", err)
	}
}

func TestAFileGoesToItsEnabledFieldInTheSameBytesEachTime(t *testing.T) {
	const page = `<form method=post enctype=multipart/form-data><input type=file name=scan disabled><input type=file name=scan>`
	changes := Changes{Values: map[string][]string{"scan": {""}}, Files: map[string][]File{"scan": {{Name: `a"b.txt`, Content: []byte("12.50")}}}}
	sent, err := submit(t, page, "", changes)
	if again, _ := submit(t, page, "", changes); err != nil || !bytes.Equal(again.Body, sent.Body) {
		t.Fatalf("got %q and %q, %v", sent.Body, again.Body, err)
	}
	_, parameters, _ := mime.ParseMediaType(sent.ContentType)
	part, err := multipart.NewReader(bytes.NewReader(sent.Body), parameters["boundary"]).NextPart()
	if err != nil {
		t.Fatal(err)
	}
	if content, _ := io.ReadAll(part); part.FormName() != "scan" || part.FileName() != "a%22b.txt" || string(content) != "12.50" {
		t.Errorf("got %q", sent.Body)
	}
	if _, err := submit(t, `<form method=post><input type=file name=scan>`, "", changes); err == nil {
		t.Error("a URL-encoded form took a file")
	}
}

func TestValuesFromJSON(t *testing.T) {
	_, body := Encode(changesOf(t, `"tag": [1, 2.5], "issue": {"id": 1e21, "rows": [{"a": true}]}, "none": null`, "").Values, "")
	if want := "issue%5Bid%5D=1000000000000000000000&issue%5Brows%5D%5B0%5D%5Ba%5D=true&tag=1&tag=2.5"; string(body) != want {
		t.Errorf("got %s, want %s", body, want)
	}
}

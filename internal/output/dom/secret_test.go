package dom

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestSecretFields(t *testing.T) {
	holdsSecret := func(page, label string) bool {
		doc := parsed(t, page)
		for node := range Elements(doc.Root) {
			if Tag(node) == atom.Input {
				return doc.HoldsSecret(node, label)
			}
		}
		panic(page)
	}
	for want, attributes := range map[bool]string{
		true: `type=PASSWORD name=password name=user[password_confirmation] name=wpPassword2 id=pass1 name=user[pwd] name=userPin name=smtp.passwd
			name=otp name=totp_code name=2fa-token name=verificationCode name=cvv autocomplete=one-time-code autocomplete=current-password
			autocomplete=cc-number style=-webkit-text-security:disc style=font-family:text-security-disc class=[-webkit-text-security:square]`,
		false: `name=passport name=passenger name=compass name=shipping name=pinned name=footprint name=code name=zip_code name=password_hint
			name=passwordMinLength name=one_time_fee name=password_reset_url name=app_password_name style=-webkit-text-security:none`,
	} {
		for attribute := range strings.FieldsSeq(attributes) {
			if got := holdsSecret("<input "+attribute+">", ""); got != want {
				t.Errorf("%s: got %t", attribute, got)
			}
		}
	}
	for label, want := range map[string]bool{
		"Password:": true, "Your one-time code *": true, "PIN": true,
		"Boarding pass": false, "Country code": false, "Where to send your new password": false,
	} {
		if got := holdsSecret("<input name=f1>", label); got != want {
			t.Errorf("with the label %q: got %t", label, got)
		}
	}
	if !holdsSecret(`<style>form input.dots { -webkit-text-security: disc }</style><form><input class=dots>`, "") {
		t.Error("a field that a style sheet masks is not secret")
	}
	if holdsSecret(`<input name=pin_code autocomplete=postal-code>`, "PIN code") {
		t.Error("an Indian postal code is secret")
	}
}

func TestTheExtensionKnowsAPasswordByTheSameNames(t *testing.T) {
	source, err := os.ReadFile(filepath.Join(testkit.Root(t), "extension/page/visible-html.js"))
	if err != nil || !strings.Contains(string(source), " /"+passwordName().String()+"/;") {
		t.Errorf("its PASSWORD_NAME is not %s: %v", passwordName(), err)
	}
}

func TestMaskedText(t *testing.T) {
	wantShown(t, [][2]string{
		{`Key <span style="-WEBKIT-TEXT-SECURITY : disc">a <b>b</b></span> c`, "Key •••••• c"},
		{`<p class=key>a<p>b<style>@media screen { .key:not(:hover) { color: red; -webkit-text-security: circle } }</style>`, "•••|b"},
		{`<style>@font-face { font-family: text-security-disc } #k { font-family: "text-security-disc" }</style><p id=k>a<p>b`, "•••|b"},
		{`<p style="-webkit-text-security: none">text-security: disc`, "text-security: disc"},
	})
	doc := parsed(t, `<p style="-webkit-text-security: disc"><textarea id=a>sent</textarea>`)
	if field := doc.ByID("a"); RawText(field) != "sent" || !doc.HoldsSecret(field, "") {
		t.Errorf("a masked field has %q, and is secret: %t", RawText(field), doc.HoldsSecret(field, ""))
	}
}

func TestHiddenData(t *testing.T) {
	for page, want := range map[string]bool{
		`<div id=a hidden>{"key": 1}</div>`:                             true,
		`<div class=d-none><p><span id=a> [ {"key": 1}]`:                true,
		`<div id=a hidden>{"html": "<b>a</b>", "key": 1}</div>`:         true,
		`<div id=a hidden><i></i>window.state = {key: 1}`:               true,
		`<div id=a hidden>["key"]`:                                      true,
		`<pre id=a hidden>{'key': 1}`:                                   true,
		`<div role=tabpanel hidden><p id=a>{"key": 1}`:                  true,
		`<div role=tabpanel><pre id=a hidden>{"key": 1}`:                true,
		`<div role=tabpanel hidden><pre><code id=a>{"key": 1}`:          false,
		`<p id=a>{"key": 1}`:                                            false,
		`<div id=a hidden>[1] A note on {braces}`:                       false,
		`<div id=a hidden>{{name}} is away`:                             false,
		`<form hidden><textarea id=a name=settings>{"a": 1}</textarea>`: false,
	} {
		if doc := parsed(t, page); doc.IsHiddenData(doc.ByID("a")) != want {
			t.Errorf("%s: got %t", page, !want)
		}
	}
}

package config

import (
	"strings"
	"testing"
)

func TestAnAddressReplacesTheWholeURLOfARecipeAndNothingElse(t *testing.T) {
	const token = "[[tokens]]\nheader = 'X-Token'\nfrom = 'response'\nurl = 'token'\n"
	for recipe, want := range map[string]string{
		"url = 'https://old.example/' # Yours.\n":                       "url = NEW # Yours.\n",
		"url = \"\"\"\nhttps://old.\\\n  example/\"\"\"\nin_tab = true": "url = NEW\nin_tab = true",
		"url = '''\n[tools.hidden]\npath = 'a'\n#'''\n":                 "url = NEW\n",
		"\ufeff# A\r\n  \"\\u0075rl\"=''\r\n":                           "# A\n  \"\\u0075rl\"=NEW\n",
		"# A\n" + token:                                                 "# A\nurl = NEW\n" + token,
	} {
		_, text, err := FromRecipe("a.toml", []byte(recipe), "https://new.example")
		if want = strings.Replace(want, "NEW", `"https://new.example/"`, 1); string(text) != want || err != nil {
			t.Errorf("%q became %q, %v; want %q", recipe, text, err, want)
		}
	}
}

package client

import (
	"strings"
	"testing"

	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/protocol"
)

func TestChoose(t *testing.T) {
	const work, home, other = "aaaaaaaa1111", "bbbbbbbb2222", "cccccccc3333"
	approved := []string{"shop"}
	workApproved := identity.Browsers{{ID: work, Name: "Work", Sites: approved}, {ID: home, Name: "Home"}}
	bothApproved := identity.Browsers{{ID: work, Name: "Work", Sites: approved}, {ID: home, Name: "Home", Sites: approved}}
	noneApproved := identity.Browsers{{ID: work, Name: "Work"}, {ID: home, Name: "Home"}}
	for name, test := range map[string]struct {
		criteria  criteria
		known     identity.Browsers
		connected string // ID=name
		want      string // an ID or a code
	}{
		"nobody":                               {want: failure.CodeNoBrowser},
		"first use":                            {connected: work + "=Work", want: work},
		"first use of two":                     {connected: work + "=Work " + home + "=Home", want: failure.CodeBrowserAmbiguous},
		"first use, by name":                   {criteria{browser: "home"}, nil, work + "=Work " + home + "=Home", home},
		"the one that approved":                {criteria{}, workApproved, work + "=Work " + home + "=Home " + other + "=New", work},
		"never the one that did not":           {criteria{}, workApproved, home + "=Home", failure.CodeNoBrowser},
		"two approved, one is connected":       {criteria{}, bothApproved, home + "=Home", failure.CodeBrowserAmbiguous},
		"none approved, two could":             {criteria{}, noneApproved, work + "=Work " + home + "=Home", failure.CodeBrowserAmbiguous},
		"by ID":                                {criteria{browser: "bbbbbbbb"}, bothApproved, work + "=Work " + home + "=Home", home},
		"by its new name":                      {criteria{browser: "Job"}, bothApproved, work + "=Job " + home + "=Home", work},
		"the named one is closed":              {criteria{browser: "Work"}, bothApproved, home + "=Home " + other + "=New", failure.CodeNoBrowser},
		"a known one takes the same name":      {criteria{browser: "Work"}, bothApproved, home + "=Work", failure.CodeBrowserAmbiguous},
		"an unknown one":                       {criteria{}, workApproved, other + "=New", failure.CodeBrowserUnknown},
		"an unknown one takes the name":        {criteria{browser: "Work"}, workApproved, other + "=Work", failure.CodeBrowserUnknown},
		"an unknown one may be added":          {criteria{mayAdd: true}, workApproved, other + "=New", other},
		"a request keeps to its browser":       {criteria{only: work}, noneApproved, home + "=Home", failure.CodeNoBrowser},
		"an unknown one takes an ID as a name": {criteria{only: work}, nil, other + "=" + work, failure.CodeNoBrowser},
	} {
		view := link.View{Gathered: true}
		for entry := range strings.FieldsSeq(test.connected) {
			id, name, _ := strings.Cut(entry, "=")
			view.Browsers = append(view.Browsers, protocol.Browser{Hello: protocol.Hello{ID: id, Name: name, Protocols: []int{protocol.Version}}})
		}
		test.criteria.site = "shop"
		chosen, err := test.criteria.choose(test.known, view)
		got := chosen.ID
		if err != nil {
			got = failure.From(err).Code
		}
		if got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}

package class

import (
	"fmt"

	"github.com/tabwire/tabwire/internal/base/failure"
)

// ReadAdvice returns the ways out for a request that was wrongly taken for a write. It ends a remedy, since a rule
// takes several lines. extension/core/rules/verdict.js has the same words.
func (v Verdict) ReadAdvice() string {
	advice := "If it only reads, "
	if v.HasCallersToken {
		advice += "send it without its token, or "
	}
	if v.Rule == "" {
		return advice + `the user can add a rule for it to the site, with class = "read".`
	}
	return advice + "the user can add this rule to the site's file:\n" + v.Rule
}

// Describe says what a request that is no read is, and why.
func (v Verdict) Describe() string {
	if v.Class == Destructive {
		return "destructive, because " + v.Reason
	}
	return "a write, because " + v.Reason
}

// RefuseReadOnly is the failure for a read-only request that is not a read.
func (v Verdict) RefuseReadOnly(method string) error {
	return failure.New(failure.CodePolicyDenied, fmt.Sprintf("this request may only read, and this %s is %s", method, v.Describe()),
		"To make the change, use http_request, which can ask the user. "+v.ReadAdvice())
}

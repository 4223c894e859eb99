// Package failure defines the one error type that tabwire reports, and turns
// every other error into it.
//
// A failure has a code for programs, a message for people and a remedy, which
// is the next step. Code that knows what went wrong builds one with [New]. Code
// that passes on somebody else's error calls [From], so the same cause gets the
// same code in the library, the command and the MCP tools.
//
// Package bridge exports the type and the codes under its own names.
package failure

// The codes. docs/reference/errors.md says what each one means.
const (
	CodeBadRequest  = "bad_request"
	CodeBadConfig   = "bad_config"
	CodeTooLarge    = "too_large"
	CodeUnsupported = "unsupported"

	CodeNoBrowser        = "no_browser"
	CodePortTaken        = "port_taken"
	CodeHostStuck        = "host_stuck"
	CodeBrowserUnknown   = "browser_unknown"
	CodeBrowserAmbiguous = "browser_ambiguous"
	CodeVersionMismatch  = "version_mismatch"

	CodePairingRequired   = "pairing_required"
	CodePairingDenied     = "pairing_denied"
	CodeDomainDenied      = "domain_denied"
	CodeCapabilityDenied  = "capability_denied"
	CodePermissionMissing = "permission_missing"
	CodeApprovalRequired  = "approval_required"
	CodeApprovalDenied    = "approval_denied"
	CodePolicyDenied      = "policy_denied"
	CodePaused            = "paused"
	CodeRateLimited       = "rate_limited"

	CodeSiteError = "site_error"
	CodeBotWall   = "bot_wall"

	CodeOutcomeUnknown = "outcome_unknown"

	CodeNetwork          = "network"
	CodeTimeout          = "timeout"
	CodeCanceled         = "canceled"
	CodeTooManyRedirects = "too_many_redirects"
	CodeTokenMissing     = "token_missing"
	CodeCredentialFailed = "credential_failed"
	CodeInternal         = "internal"
)

// Error is a failure with a code and a next step.
type Error struct {
	// Code is one of the Code constants, for programs.
	Code string
	// Message says what happened, for people.
	Message string
	// Remedy is the next step.
	Remedy string
	// Sent is true if the site may have received the request.
	Sent bool
	// PairCode is set with [CodePairingRequired]. Show it to the user, who
	// compares it with the card in the browser.
	PairCode string
	// Err is the cause, if there is one, such as [context.DeadlineExceeded].
	Err error

	warning    string // the part of Remedy that AfterWrite added
	notActedOn bool
}

// Error returns the code and the message.
func (e *Error) Error() string { return e.Code + ": " + e.Message }

// Unwrap returns Err.
func (e *Error) Unwrap() error { return e.Err }

// Timeout reports whether time ran out, as [net.Error] does. It is false for
// [CodeOutcomeUnknown], so that code which retries timeouts repeats no write.
func (e *Error) Timeout() bool { return e.Code == CodeTimeout }

// New returns a failure. Its arguments are in the order in which they are shown.
func New(code, message, remedy string) *Error {
	return &Error{Code: code, Message: message, Remedy: remedy}
}

// BadRequest is the failure for a mistake of the caller's.
func BadRequest(message, remedy string) error { return New(CodeBadRequest, message, remedy) }

// OutcomeUnknown is the failure for a write that may have reached the site, and got no answer because of cause.
func OutcomeUnknown(method string, cause *Error) *Error {
	return &Error{
		Code:    CodeOutcomeUnknown,
		Message: "the " + method + " may or may not have taken effect: " + cause.Message,
		Remedy:  "Check on the site whether it did before you send it again.",
		Sent:    true,
		Err:     cause.Err,
	}
}

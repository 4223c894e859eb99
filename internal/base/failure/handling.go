package failure

import "net/http"

// A Handling says how the front ends treat a code.
type Handling struct {
	// Exit is the exit status of a command.
	Exit int
	// HTTP is the status under `tabwire exec`. It is never one after which common clients send
	// a request again by themselves: 401, 407, 408, 409, 413, 421, 425, 429, and all from 500 up.
	HTTP int
	// OfOneRequest is true if the site's other requests may still succeed, so that a job of many goes on.
	OfOneRequest bool
}

const (
	exitFailure = 1
	exitUsage   = 2
	exitLink    = 3
	exitRefused = 4
	exitSite    = 5
	exitUnknown = 6
)

var handlings = map[string]Handling{
	CodeBadRequest:  {exitUsage, http.StatusBadRequest, true},
	CodeBadConfig:   {exitUsage, http.StatusFailedDependency, false},
	CodeTooLarge:    {exitUsage, http.StatusBadRequest, true},
	CodeUnsupported: {exitUsage, http.StatusFailedDependency, true},

	CodeNoBrowser:        {exitLink, http.StatusFailedDependency, false},
	CodePortTaken:        {exitLink, http.StatusFailedDependency, false},
	CodeHostStuck:        {exitLink, http.StatusFailedDependency, false},
	CodeBrowserUnknown:   {exitLink, http.StatusFailedDependency, false},
	CodeBrowserAmbiguous: {exitLink, http.StatusFailedDependency, false},
	CodeVersionMismatch:  {exitLink, http.StatusFailedDependency, false},

	CodePairingRequired:   {exitRefused, http.StatusForbidden, false},
	CodePairingDenied:     {exitRefused, http.StatusForbidden, false},
	CodeDomainDenied:      {exitRefused, http.StatusForbidden, true},
	CodeCapabilityDenied:  {exitRefused, http.StatusForbidden, false},
	CodePermissionMissing: {exitRefused, http.StatusForbidden, false},
	CodeApprovalRequired:  {exitRefused, http.StatusForbidden, false},
	CodeApprovalDenied:    {exitRefused, http.StatusForbidden, false},
	CodePolicyDenied:      {exitRefused, http.StatusForbidden, true},
	CodePaused:            {exitRefused, http.StatusForbidden, false},
	CodeRateLimited:       {exitRefused, http.StatusForbidden, false},

	CodeSiteError: {exitSite, http.StatusFailedDependency, true},
	CodeBotWall:   {exitSite, http.StatusFailedDependency, false},

	CodeOutcomeUnknown: {exitUnknown, http.StatusFailedDependency, false},

	CodeNetwork:          {exitFailure, http.StatusFailedDependency, false},
	CodeTimeout:          {exitFailure, http.StatusFailedDependency, true},
	CodeCanceled:         {exitFailure, http.StatusFailedDependency, false},
	CodeTooManyRedirects: {exitFailure, http.StatusFailedDependency, true},
	CodeTokenMissing:     {exitFailure, http.StatusFailedDependency, false},
	CodeCredentialFailed: {exitFailure, http.StatusFailedDependency, false},
	CodeInternal:         {exitFailure, http.StatusFailedDependency, false},
}

// HandlingOf treats a code that it does not know, as a newer extension may send, like [CodeInternal].
func HandlingOf(code string) Handling {
	if handling, isKnown := handlings[code]; isKnown {
		return handling
	}
	return handlings[CodeInternal]
}

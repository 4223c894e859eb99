package scope

import "slices"

// An extension ignores the keys of a declaration that it does not know. That
// would be unsafe for a rule, so each newer key belongs to a feature, and the
// extension lists the features that it has.

// FeatureRules covers rules, graphql, the guesses from action fields, and read-only requests.
const FeatureRules = "rules"

// FeatureReads covers change words and doubtful reads. No site needs it, but a read-only request for a doubtful link does.
const FeatureReads = "reads"

// FeatureTokens covers all that a token may have beyond a header that is read from a page under a fixed name.
const FeatureTokens = "tokens"

func (t Token) needsFeature() bool {
	return t.Header == "" || !slices.Contains(firstTokenSources, t.From) || t.hasWildcard() || len(t.Between)+len(t.Only) > 0
}

// Features returns the features that an extension must have to enforce the scope.
func (s *Scope) Features() (features []string) {
	if len(s.Rules) > 0 || len(s.GraphQL) > 0 {
		features = append(features, FeatureRules)
	}
	if slices.ContainsFunc(s.Tokens, Token.needsFeature) {
		features = append(features, FeatureTokens)
	}
	if s.Has(ReadPage) {
		features = append(features, ReadPage)
	}
	if s.Has(Learn) {
		features = append(features, Learn)
	}
	return features
}

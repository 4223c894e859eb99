package failure

import (
	"maps"
	"slices"
	"testing"

	"github.com/tabwire/tabwire/internal/base/shared"
)

func TestTheCodesAreThoseThatTheExtensionKnows(t *testing.T) {
	got, want := slices.Sorted(maps.Keys(handlings)), slices.Sorted(slices.Values(shared.ErrorCodes))
	if !slices.Equal(got, want) {
		t.Errorf("the table has %v, and extension/core/base/shared.js has %v", got, want)
	}
}

//go:build slow

package weburl_test

import "testing"

func TestSlowGeneratedURLsAreReadAsNodeReadsThem(t *testing.T) { compareGenerated(t, 50_000) }

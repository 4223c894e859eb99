//go:build slow

package main

import (
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestSlowFirefox(t *testing.T) { rig.InFirefox(t, TestShortSoak) }

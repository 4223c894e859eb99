package main

import (
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestMain(m *testing.M) {
	becomeClientIfAsked()
	rig.Main(m)
}

func TestShortSoak(t *testing.T) {
	result := soak(t, plan{seed: 7, clients: 5, posts: 300, downloads: 2, downloadMiB: 8, kills: 8})
	t.Log(result)
	if result.interrupted < result.kills {
		t.Errorf("%d kills interrupted only %d requests, which proves little", result.kills, result.interrupted)
	}
}

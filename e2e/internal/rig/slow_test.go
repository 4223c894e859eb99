//go:build slow

package rig

import "testing"

func TestSlowFirefox(t *testing.T) { InFirefox(t, TestPages, TestSlowLifeCycle) }

func TestSlowLifeCycle(t *testing.T) {
	r := New(t)
	b := r.Browser()
	b.Rename("Work")
	for _, step := range []struct {
		name string
		take func()
	}{
		{"stopping the worker", b.StopWorker},
		{"reloading", b.ReloadExtension},
		{"restarting", b.Restart},
		{"a crash", func() { b.Kill(); b.Start() }},
	} {
		step.take()
		var view struct{ Browser struct{ Name string } }
		if b.View().Decode(&view); view.Browser.Name != "Work" {
			t.Fatalf("after %s the browser is named %q", step.name, view.Browser.Name)
		}
	}
}

package shell

import "testing"

func TestPowerShellQuoting(t *testing.T) {
	got := CommandOn("windows", "claude", "--", `C:\Users\O'Neil’s\tabwire.exe`)
	if want := `claude '--' 'C:\Users\O''Neil’’s\tabwire.exe'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

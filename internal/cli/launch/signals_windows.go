package launch

import "os"

// The console gives Ctrl-C to the command itself. Catching it keeps tabwire running, to mask what the command prints as it ends.
var forwarded = []os.Signal{os.Interrupt}

func cameFromKeyboard(os.Signal) bool { return true }

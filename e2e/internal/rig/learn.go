package rig

// StartLearning runs `tabwire learn` with args, clicks Start, and returns once the browser is watching.
func (b *Browser) StartLearning(args ...string) *Process {
	b.rig.t.Helper()
	command := b.rig.Start(append([]string{"learn"}, args...)...)
	b.Popup().Click(command.WaitOutput(PairCode), "Start")
	command.WaitOutput("Watching")
	return command
}

// StopLearning clicks Stop, and returns the text of the card that shows the recording.
func (b *Browser) StopLearning() string {
	b.rig.t.Helper()
	b.Popup().Click("is being watched", "Stop")
	return b.Popup().Text("would get this recording")
}

// Learn runs `tabwire learn` with args while use runs, and shares the whole recording.
func (b *Browser) Learn(use func(), args ...string) Outcome {
	b.rig.t.Helper()
	command := b.StartLearning(args...)
	use()
	b.StopLearning()
	b.Popup().Click("would get this recording", "Share")
	return command.Wait()
}

package session

import (
	"encoding/binary"

	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/protocol"
)

// What a control frame asks for, besides acknowledging. Each includes those before it.
const (
	controlNone   byte = iota
	controlAck         // nothing more
	controlResend      // send again all that is unacknowledged
	controlResume      // and answer with controlResend
)

// An acknowledgement goes out by itself once this much has none. Each frame costs the browser time, so
// ackBytes is large enough that a download's credit, which comes sooner, carries its acknowledgements too.
const (
	ackBytes  = protocol.SessionWindow / 2
	ackFrames = protocol.WindowFrames / 8
)

// Channel delivers messages once and in order over links that may lose, repeat
// or reorder frames. It does no I/O and has no lock. extension/core/wire/channel.js is its twin.
type Channel struct {
	id                 protocol.SessionID
	outgoing, incoming *crypto.Sealer

	outbox      []protocol.Message // not sealed yet
	outboxBytes int
	taken       uint64           // messages that have left the outbox
	kept        []protocol.Frame // sealed and unacknowledged
	keptBytes   int
	acked       uint64 // the seq of kept[0]
	cursor      uint64 // the next seq to write
	attached    bool

	expected              uint64 // the next seq to accept
	owedBytes, owedFrames int    // accepted and not yet acknowledged
	gapReported           bool
	control               byte // waiting to be sent
	controlOut, controlIn uint64
}

// NewChannel follows a handshake, on the link that carried it.
func NewChannel(id protocol.SessionID, outgoing, incoming *crypto.Sealer) *Channel {
	return &Channel{id: id, outgoing: outgoing, incoming: incoming, attached: true}
}

// Send queues a message and returns its ticket for Written.
func (c *Channel) Send(message protocol.Message) (ticket uint64) {
	c.outbox = append(c.outbox, message)
	c.outboxBytes += message.Size()
	return c.taken + uint64(len(c.outbox))
}

// Written reports whether Next has ever handed out the message with this ticket.
func (c *Channel) Written(ticket uint64) bool { return ticket <= c.taken }

// Replace swaps a message that is not yet Written for another, and reports whether it could.
func (c *Channel) Replace(ticket uint64, message protocol.Message) bool {
	if c.Written(ticket) {
		return false
	}
	queued := &c.outbox[ticket-c.taken-1]
	c.outboxBytes += message.Size() - queued.Size()
	*queued = message
	return true
}

// Detach holds back sealed frames until the other end has asked for them on a new link.
func (c *Channel) Detach() { c.attached = false }

// Resume asks the other end to carry on from what has arrived here, and to say what it lacks.
func (c *Channel) Resume() { c.control = controlResume }

// Acknowledge sends an acknowledgement that no other frame has come along to carry.
func (c *Channel) Acknowledge() {
	if c.owedFrames > 0 {
		c.control = max(c.control, controlAck)
	}
}

// Next returns the next frame to write, or nil.
func (c *Channel) Next() protocol.Frame {
	if c.control != controlNone {
		frame := crypto.StartFrame(protocol.KindControl, c.id, c.controlOut, 8+1)
		frame = append(c.appendAck(frame), c.control)
		c.control = controlNone
		c.controlOut++
		return c.outgoing.Seal(frame)
	}
	if !c.attached || c.cursor == c.acked+uint64(len(c.kept)) && !c.sealMore() {
		return nil
	}
	c.cursor++
	return c.kept[c.cursor-1-c.acked]
}

func (c *Channel) sealMore() bool {
	if len(c.outbox) == 0 || c.keptBytes >= protocol.SessionWindow || len(c.kept) >= protocol.WindowFrames {
		return false
	}
	size, count := 8, 0
	for count < min(len(c.outbox), protocol.MaxMessages) && size+c.outbox[count].Size() <= protocol.MaxPlaintext {
		size += c.outbox[count].Size()
		count++
	}
	frame := c.appendAck(crypto.StartFrame(protocol.KindSealed, c.id, c.cursor, size))
	for _, message := range c.outbox[:count] {
		frame = message.AppendTo(frame)
	}
	clear(c.outbox[:count])
	c.outbox = c.outbox[count:]
	c.outboxBytes -= size - 8
	c.taken += uint64(count)
	frame = c.outgoing.Seal(frame)
	c.kept = append(c.kept, frame)
	c.keptBytes += len(frame)
	return true
}

func (c *Channel) appendAck(frame protocol.Frame) protocol.Frame {
	c.owedBytes, c.owedFrames = 0, 0
	return binary.BigEndian.AppendUint64(frame, c.expected)
}

// Receive takes a sealed or control frame, which it overwrites. fresh is true if
// the frame could not have been a replay. An error ends the session.
func (c *Channel) Receive(frame protocol.Frame) (messages []protocol.Message, fresh bool, err error) {
	counter, err := crypto.Counter(frame)
	isControl := frame.Kind() == protocol.KindControl
	if err != nil || isControl && counter < c.controlIn || !isControl && counter < c.expected {
		return nil, false, err
	}
	plaintext, err := c.incoming.Open(frame)
	if err != nil || len(plaintext) < 8 {
		return nil, false, protocol.ErrMalformed
	}
	if !isControl && counter > c.expected {
		if !c.gapReported {
			c.gapReported = true
			c.control = max(c.control, controlResend)
		}
		return nil, false, nil
	}
	if err := c.takeAck(binary.BigEndian.Uint64(plaintext)); err != nil {
		return nil, false, err
	}
	if isControl {
		c.controlIn = counter + 1
		return nil, true, c.takeControl(plaintext[8:])
	}
	c.expected++
	c.gapReported = false
	c.owedFrames++
	if c.owedBytes += len(frame); c.owedBytes >= ackBytes || c.owedFrames >= ackFrames {
		c.Acknowledge()
	}
	messages, err = protocol.ParseMessages(plaintext[8:])
	return messages, true, err
}

func (c *Channel) takeAck(expected uint64) error {
	if expected > c.acked+uint64(len(c.kept)) {
		return protocol.ErrMalformed
	}
	for ; c.acked < expected; c.acked++ {
		c.keptBytes -= len(c.kept[0])
		c.kept[0] = nil
		c.kept = c.kept[1:]
	}
	c.cursor = max(c.cursor, c.acked)
	return nil
}

func (c *Channel) takeControl(request []byte) error {
	if len(request) == 0 {
		return protocol.ErrMalformed
	}
	if request[0] == controlResume {
		c.control = max(c.control, controlResend)
	}
	if request[0] == controlResume || request[0] == controlResend {
		c.cursor, c.attached = c.acked, true
	}
	return nil
}

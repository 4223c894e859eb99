package session

import "sync"

type block [32 << 10]byte

var blocks = sync.Pool{New: func() any { return new(block) }}

// chunks is the part of a body that has arrived and is unread. It copies each payload into blocks that are used
// again, so a long download makes no garbage, and many tiny payloads take no more memory than one large one.
type chunks struct {
	blocks []*block
	start  int // of the unread bytes, within the first block
	size   int
}

func (c *chunks) add(payload []byte) {
	for len(payload) > 0 {
		end := c.start + c.size
		if end == len(c.blocks)*len(block{}) {
			c.blocks = append(c.blocks, blocks.Get().(*block))
		}
		copied := copy(c.blocks[len(c.blocks)-1][end%len(block{}):], payload)
		payload = payload[copied:]
		c.size += copied
	}
}

func (c *chunks) take(p []byte) (n int) {
	for n < len(p) && c.size > 0 {
		first := c.blocks[0]
		copied := copy(p[n:], first[c.start:min(len(first), c.start+c.size)])
		n += copied
		c.start += copied
		c.size -= copied
		if c.start == len(first) || c.size == 0 {
			blocks.Put(first)
			c.blocks[0] = nil
			c.blocks, c.start = c.blocks[1:], 0
		}
	}
	return n
}

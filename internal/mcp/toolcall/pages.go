package toolcall

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/convert"
)

const (
	defaultMaxLength = 5000
	// markStride is how many code points lie between a result's marks.
	markStride = 4096
)

type pageArguments struct {
	ResultID   string `json:"result_id"`
	StartIndex int    `json:"start_index"`
	MaxLength  int    `json:"max_length,omitempty" jsonschema:"Characters to return (default 5000)"`
	Find       string `json:"find,omitempty" jsonschema:"Return only the passages with this text, from start_index on"`
}

// A result is a whole text, and does not change once it is stored.
type result struct {
	id   string
	head head
	text string
	// marks are byte offsets, so that a late page costs no more than an early one.
	marks []int
}

func newResult(h head, text string) *result {
	r := &result{head: h, text: text}
	for offset := range text {
		if r.head.TotalLength%markStride == 0 {
			r.marks = append(r.marks, offset)
		}
		r.head.TotalLength++
	}
	return r
}

func (r *result) offset(index int) int {
	if index >= r.head.TotalLength {
		return len(r.text)
	}
	offset := r.marks[index/markStride]
	for range index % markStride {
		_, size := utf8.DecodeRuneInString(r.text[offset:])
		offset += size
	}
	return offset
}

func (r *result) page(ctx context.Context, h head, start, maxLength int) *mcp.CallToolResult {
	h.Remarks = callOf(ctx).takeRemarks()
	if strings.TrimSpace(r.text) == "" { // Some model APIs reject a block with no text.
		return blocks(jsonBlock(h))
	}
	end := start + min(maxLength, h.TotalLength-start)
	if end < h.TotalLength {
		h.More = &pageArguments{ResultID: r.id, StartIndex: end, MaxLength: maxLength}
	}
	return blocks(jsonBlock(h), mcp.NewTextContent(r.text[r.offset(start):r.offset(end)]))
}

func (s *Server) firstPage(ctx context.Context, h head, text string, maxLength int) *mcp.CallToolResult {
	r, maxLength := newResult(h, text), cmp.Or(maxLength, defaultMaxLength)
	if r.head.TotalLength <= maxLength {
		return r.page(ctx, r.head, 0, maxLength)
	}
	s.results.put(r)
	h = r.head
	if outline := convert.Outline(ctx, text); outline != "" {
		h.addHint("The JSON is cut, and jq could pick from it. Its shape is: " + outline)
	}
	return r.page(ctx, h, 0, maxLength)
}

func (s *Server) readMore(ctx context.Context, args pageArguments) (*mcp.CallToolResult, error) {
	if err := checkMaxLength(args.MaxLength); err != nil {
		return nil, err
	}
	r := s.results.get(args.ResultID)
	if r == nil {
		return nil, failure.BadRequest(fmt.Sprintf("the result %.40q has expired or is unknown", args.ResultID),
			"Only recent results are kept. Fetch it again if that only reads; do not repeat a write to see its answer.")
	}
	if length := r.head.TotalLength; args.StartIndex < 0 || args.StartIndex >= length {
		where := "past the end"
		if args.StartIndex < 0 {
			where = "before the start"
		}
		return nil, failure.BadRequest(fmt.Sprintf("start_index %d is %s of the result, which has %d characters", args.StartIndex, where, length),
			fmt.Sprintf("Give a start_index from 0 to %d.", length-1))
	}
	if args.Find != "" {
		return r.find(ctx, args)
	}
	return r.page(ctx, r.head, args.StartIndex, cmp.Or(args.MaxLength, defaultMaxLength)), nil
}

func checkMaxLength(maxLength int) error {
	if maxLength < 0 {
		return failure.BadRequest("max_length is negative", "Give a max_length of 1 or more, or none. Nothing was sent.")
	}
	return nil
}

package direct

import (
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"regexp"
	"strconv"
	"strings"
)

// A secret that a range cuts in two cannot be recognized, so a caller could
// collect an echo in pieces. tabwire therefore asks the site for a margin on each
// side of the range, masks the whole, and gives the caller the part that it asked for.

var (
	oneRange     = regexp.MustCompile(`(?i)^bytes\s*=\s*(\d{0,18})\s*-\s*(\d{0,18})$`)
	contentRange = regexp.MustCompile(`(?i)^bytes[ =]\s*(\d{1,18})-(\d{1,18})/(\d{1,18}|\*)$`)
)

// A byteRange is what a caller asked for. The zero value means that it asked for none.
type byteRange struct {
	first, last int64
	suffix      int64 // if not zero, the range is this many bytes at the end
	margin      int64
}

// widenRange adds a margin to the byte range of a GET. It removes one that it
// cannot widen, such as a list of ranges: HTTP lets a site answer that with the whole body.
func widenRange(req *http.Request, margin int64) byteRange {
	asked := strings.Join(req.Header.Values("Range"), ",")
	if margin == 0 || req.Method != http.MethodGet || !strings.Contains(strings.ToLower(asked), "bytes") {
		return byteRange{} // Some APIs page their lists with another unit, as in items=0-9.
	}
	req.Header.Del("Range")
	bounds := oneRange.FindStringSubmatch(strings.TrimSpace(asked))
	if bounds == nil {
		return byteRange{}
	}
	part := byteRange{first: toNumber(bounds[1]), last: toNumber(bounds[2]), margin: margin}
	switch start := max(0, part.first-margin); {
	case bounds[1] == "" && part.last > 0:
		part.suffix, part.last = part.last, math.MaxInt64
		req.Header.Set("Range", fmt.Sprintf("bytes=-%d", part.suffix+margin))
	case bounds[1] != "" && bounds[2] == "":
		part.last = math.MaxInt64
		req.Header.Set("Range", fmt.Sprintf("bytes=%d-", start))
	case bounds[1] != "" && part.first <= part.last:
		req.Header.Set("Range", fmt.Sprintf("bytes=%d-%d", start, part.last+margin))
	default:
		return byteRange{}
	}
	return part
}

// toNumber gives 0 for anything but digits.
func toNumber(digits string) int64 {
	number, _ := strconv.ParseInt(digits, 10, 64)
	return number
}

// isPartial reports whether resp holds some of the bytes of a body, or may do so.
func isPartial(resp *http.Response) bool {
	sent := strings.ToLower(resp.Header.Get("Content-Range"))
	inBytes := strings.HasPrefix(sent, "bytes") || strings.HasPrefix(strings.ToLower(resp.Header.Get("Content-Type")), "multipart/byteranges")
	return inBytes && (resp.StatusCode == http.StatusPartialContent || resp.StatusCode == http.StatusOK)
}

// cut returns the caller's part of a partial answer that has been masked, and makes resp fit it.
func (part byteRange) cut(resp *http.Response, raw http.Header, masked io.Reader) (io.Reader, error) {
	refusal := cannotCheck("with a part of the body", "Ask for the whole body, or for one range with a Range header like bytes=0-999.")
	sent := contentRange.FindStringSubmatch(raw.Get("Content-Range"))
	if sent == nil || len(encodingsOf(raw)) > 0 {
		return nil, refusal
	}
	start, end, size := toNumber(sent[1]), toNumber(sent[2]), toNumber(sent[3])
	if part.margin == 0 { // The site chose the part itself, or another header asked for it.
		part.last = end
		if start > 0 || end != size-1 {
			return nil, refusal
		}
	}
	if part.suffix > 0 {
		part.first = max(0, size-part.suffix)
	}
	if part.first >= size && size > 0 {
		resp.StatusCode, resp.Status = http.StatusRequestedRangeNotSatisfiable, "416 Range Not Satisfiable"
		setRange(resp, "*", sent[3], 0)
		return http.NoBody, nil
	}
	// A site may send less than it was asked for, and the margins count from what it sent.
	part.last = min(part.last, end)
	if end != size-1 {
		part.last = min(part.last, end-part.margin)
	}
	if start > 0 && part.first < start+part.margin || part.first > part.last {
		return nil, refusal
	}
	setRange(resp, fmt.Sprintf("%d-%d", part.first, part.last), sent[3], part.last-part.first+1)
	return &section{masked, part.first - start, resp.ContentLength}, nil
}

func setRange(resp *http.Response, bounds, size string, length int64) {
	resp.ContentLength = length
	resp.Header.Set("Content-Length", strconv.FormatInt(length, 10))
	resp.Header.Set("Content-Range", "bytes "+bounds+"/"+size)
	// These describe the wider part.
	resp.Header.Del("Content-Digest")
	resp.Header.Del("Content-Md5")
}

// A section skips the start of its source, and then reads an exact number of bytes.
type section struct {
	source     io.Reader
	skip, left int64
}

func (s *section) Read(p []byte) (n int, err error) {
	if s.left == 0 {
		return 0, io.EOF
	}
	skipped, err := io.CopyN(io.Discard, s.source, s.skip)
	s.skip -= skipped
	if err == nil {
		n, err = s.source.Read(p[:min(int64(len(p)), s.left)])
	}
	if s.left -= int64(n); s.left > 0 && errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

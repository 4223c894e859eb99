package class

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// Parsers of multipart bodies disagree about almost everything unusual, so only
// the form that browsers and common libraries write counts as parsed.
var (
	// PHP takes the first "boundary" that it sees, even inside another parameter.
	plainLabel       = regexp.MustCompile(`(?i)^multipart/form-data(?:; ?charset=[\w-]+)?; ?boundary=(?:([\w'+.=-]+)|"([\w'()+./:=?-]+)")(?:; ?charset=[\w-]+)?$`)
	plainDisposition = regexp.MustCompile(`(?i)^content-disposition: ?form-data; ?name=(?:([\w.-]+)|"([^"\\\r\n]*)")(;.*)?$`)
	plainFilename    = regexp.MustCompile(`(?i)^(; ?filename=([\w.-]+|"[^"\\\r\n]*"))?(; ?filename\*=[\w.%'-]+)?$`)
	nameParameter    = regexp.MustCompile(`(?i)\bname\s*[*=]`)
	labelWithName    = regexp.MustCompile(`(?i)^content-type: ?[\w.+/-]+; ?name=("[^":\n]*"|[\w.-]+)$`) // as mail libraries write it
	plainHeader      = regexp.MustCompile(`(?i)^(content-type: ?[^\r\n]*|content-length: ?\d+|content-transfer-encoding: ?(binary|[78]bit))$`)
)

const (
	maxBoundary    = 70
	maxPartHeaders = 4096
	maxEpilogue    = 1024
)

// readMultipart reads a multipart body. Only multipart/form-data is plain, though Rack finds fields in other kinds too.
func (c *contents) readMultipart(body []byte, label string) {
	match := plainLabel.FindStringSubmatch(strings.TrimSpace(label))
	if match == nil || len(match[1]+match[2]) > maxBoundary {
		c.doubt(malformed)
		return
	}
	delimiter := []byte("--" + match[1] + match[2])
	rest, found := bytes.CutPrefix(body, delimiter)
	first := len(c.fields)
	for parts := 0; found && c.body != hidden; parts++ {
		var part []byte
		if part, rest, found = bytes.Cut(rest, delimiter); found {
			c.readPart(part)
		} else if len(part) < maxEpilogue && string(bytes.TrimRight(part, " \t\r\n")) == "--" {
			if parts > shared.ServerFields || len(body) > shared.ServerMultipartBytes {
				c.mayBeDropped(first)
			}
			return
		}
	}
	c.doubt(malformed)
}

// readPart reads all that lies between two delimiters.
func (c *contents) readPart(part []byte) {
	part, starts := bytes.CutPrefix(part, []byte("\r\n"))
	part, ends := bytes.CutSuffix(part, []byte("\r\n"))
	end := bytes.Index(part[:min(len(part), maxPartHeaders)], []byte("\r\n\r\n"))
	if !starts || !ends || end < 0 {
		c.doubt(malformed)
		return
	}
	headers, value := string(part[:end]), part[end+4:]
	var disposition []string
	for line := range strings.SplitSeq(headers, "\r\n") {
		var isPlain bool
		if match := plainDisposition.FindStringSubmatch(line); match != nil && disposition == nil {
			// Rack finds a name even between quotes.
			disposition, line, isPlain = match, match[2]+match[3], plainFilename.MatchString(match[3])
		} else {
			isPlain = plainHeader.MatchString(line)
		}
		if nameParameter.MatchString(line) && !labelWithName.MatchString(line) {
			c.doubt(hidden) // For example, name*0="_me"; name*1="thod".
		} else if !isPlain {
			c.doubt(malformed)
		}
	}
	if disposition == nil {
		c.doubt(malformed)
		return
	}
	name := disposition[1] + disposition[2]
	if strings.HasPrefix(name, "=?") {
		c.doubt(hidden) // Java decodes a name that is written as in mail: =?utf-8?q?=5Fmethod?=.
	}
	if disposition[3] == "" {
		c.searchFormField([]byte(name), value, func(raw []byte) string { return string(raw) })
	}
	if !c.mayWant([]byte(name)) {
		return
	}
	// Go's server reads a file with an empty name as a field, so a file counts too. Express takes any binary part for a file.
	isFile := disposition[3] != "" || strings.Contains(strings.ToLower(headers), "octet-stream")
	before := len(c.fields)
	c.add(field{written: c.readName([]byte(name), decodePercent), exact: !isFile && !strings.Contains(name, "%")}, len(value), func() string { return string(value) })
	if len(c.fields) > before && !readsCharset(headers, false) {
		c.doubt(hidden)
	}
}

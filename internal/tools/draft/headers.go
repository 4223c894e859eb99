package draft

import (
	"regexp"
	"slices"
	"strings"
)

// These say what one request is, or ask for a part of a page. On every request they would change what pages return.
var perRequestHeader = regexp.MustCompile(`(?i)^(accept|content-.*|.*method.*|hx-.*|(x-)?(turbo|pjax|inertia|up|livewire)(-.*)?|rsc|next-.*|prefer|depth|destination)$`)

// addHeaders finds the headers that the site's scripts send as a rule, always with the same value.
func (d *Draft) addHeaders(requests []*request) {
	calls := slices.DeleteFunc(slices.Clone(requests), func(r *request) bool { return r.Navigates })
	for _, r := range calls {
		for _, header := range r.Headers {
			name, value := header[0], header[1]
			if perRequestHeader.MatchString(name) || isHidden(name+value) || d.isFixed(name) || !isUsual(name, value, calls) {
				continue
			}
			d.headers = append(d.headers, entry{name, value})
			if d.check() != nil {
				d.headers = d.headers[:len(d.headers)-1]
			}
		}
	}
}

// isUsual reports whether a header has one value, and goes with most of the calls or with all that write.
func isUsual(name, value string, calls []*request) bool {
	var carriers, writes, carryingWrites int
	for _, r := range calls {
		sent := r.header(name)
		if sent != "" && sent != value || slices.Contains(r.Varying, "header "+name) || isTimestamp.MatchString(sent) {
			return false
		}
		if !r.hasReadMethod() {
			writes++
		}
		if sent != "" {
			carriers++
			if !r.hasReadMethod() {
				carryingWrites++
			}
		}
	}
	return carriers*2 > len(calls) || writes > 0 && carryingWrites == writes
}

func (d *Draft) isFixed(name string) bool {
	return slices.ContainsFunc(d.headers, func(e entry) bool { return strings.EqualFold(e.key, name) })
}

// toolHeaders returns the headers of a request that neither the site nor the kind of body supplies.
func (d *Draft) toolHeaders(r *request) (headers table) {
	for _, header := range r.Headers {
		name, value := header[0], header[1]
		essence, _, _ := strings.Cut(strings.ToLower(value), ";")
		switch strings.ToLower(name) {
		case "accept":
			if strings.HasPrefix(essence, "*/*") {
				continue
			}
		case "content-type":
			usual := map[string]string{"json": "application/json", "form": "application/x-www-form-urlencoded"}[r.Body.Kind]
			isMislabelled := r.Body.Kind == "json" && (essence == "text/plain" || essence == "json")
			if essence == usual || isMislabelled || r.Body.Kind == "none" || r.Form != nil {
				continue
			}
		}
		if !d.isFixed(name) && !isHidden(name+value) && !isTimestamp.MatchString(value) {
			headers = append(headers, entry{name, literal(value)})
		}
	}
	if r.Navigates && r.Body.Kind == "multipart" && r.Form == nil {
		headers = append(headers, entry{"Content-Type", "multipart/form-data"})
	}
	return headers
}

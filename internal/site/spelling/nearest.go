// Package spelling finds the word that a user probably meant.
package spelling

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the choice that typed is a likely slip for, or "".
func Nearest(typed string, choices []string) string {
	typed = strings.ToLower(typed)
	nearest, least := "", len(typed)+1
	for _, choice := range choices {
		slips := max(2, len(choice)/3)
		if len(typed) > len(choice)+slips {
			continue
		}
		distance := levenshtein.ComputeDistance(typed, strings.ToLower(choice))
		if distance <= slips && distance < len(choice) && distance < least {
			nearest, least = choice, distance
		}
	}
	return nearest
}

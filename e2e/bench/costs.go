package main

import (
	"fmt"
	"strings"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

var processRoles = []string{"extension", "page", "browser", "network", "host", "client and site"}

// cost holds the milliseconds of CPU that each process spent on one request, with one figure for each round.
type cost struct {
	work   string
	byRole map[string]series
}

// charged returns a measurement that also records its cost. Each call of it makes the given number of requests.
func (b *bench) charged(work string, browser *rig.Browser, requests int, measure func() float64) func() float64 {
	c := &cost{work, map[string]series{}}
	b.costs = append(b.costs, c)
	return func() float64 {
		before := b.cpuByProcess(browser)
		defer func() {
			after := b.cpuByProcess(browser)
			for _, role := range processRoles {
				c.byRole[role] = append(c.byRole[role], (after[role]-before[role])*1000/float64(requests))
			}
		}()
		return measure()
	}
}

func (b *bench) printCosts() {
	if len(b.costs) == 0 {
		return
	}
	fmt.Printf("\n| CPU for one request, in ms | %s | total |\n|%s\n", strings.Join(processRoles, " | "), strings.Repeat("---|", len(processRoles)+2))
	for _, c := range b.costs {
		line, total := "| "+c.work, 0.0
		for _, role := range processRoles {
			median := c.byRole[role][1:].median() // The first turn only warms up.
			line += " | " + figure(median)
			total += median
		}
		fmt.Println(line, "|", figure(total), "|")
	}
}

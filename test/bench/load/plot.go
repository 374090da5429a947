package main

import (
	"bytes"
	"fmt"
	"html"
)

const (
	plotWidth  = 720
	barsLeft   = 130
	longestBar = 500
	rowHeight  = 20
)

var barColours = []string{"#2563eb", "#94a3b8", "#cbd5e1"}

// drawPlot draws the throughput of the workloads that ran in rounds, each to a scale of its own.
func drawPlot(comparisons []comparison) []byte {
	var body bytes.Buffer
	y := 24
	fmt.Fprintf(&body, `<text x="16" y="%d" fill="#475569">Operations a second; longer is better</text>`+"\n", y)
	for _, compared := range comparisons {
		if compared.workload.once {
			continue
		}
		y += rowHeight + 12
		fmt.Fprintf(&body, `<text x="16" y="%d" font-weight="600">%s</text>`+"\n", y, html.EscapeString(compared.workload.title))
		var best float64
		for _, row := range compared.results {
			best = max(best, row.throughput())
		}
		for i, row := range compared.results {
			y += rowHeight
			length := int(longestBar * row.throughput() / best)
			fmt.Fprintf(&body, `<text x="%d" y="%d" text-anchor="end">%s</text>`, barsLeft-8, y, html.EscapeString(row.name))
			fmt.Fprintf(&body, `<rect x="%d" y="%d" width="%d" height="14" rx="2" fill="%s"/>`, barsLeft, y-12, length,
				barColours[i%len(barColours)])
			fmt.Fprintf(&body, `<text x="%d" y="%d">%s</text>`+"\n", barsLeft+length+6, y, rounded(row.throughput()))
		}
	}
	return fmt.Appendf(nil,
		`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13" fill="#0f172a">
<title>Throughput of each server</title>
<rect width="100%%" height="100%%" fill="#fff"/>
%s</svg>
`, plotWidth, y+rowHeight, &body)
}

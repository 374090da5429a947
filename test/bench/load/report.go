package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"
)

func writeIdleMemory(out io.Writer, servers []*server) {
	for _, on := range servers {
		if on.pid != 0 {
			_, _ = fmt.Fprintf(out, "%s holds %s before the first request.\n", on.name, megabytes(on.memory()))
		}
	}
}

// writeTable writes Markdown. Throughput is the median of the rounds, with their range.
func writeTable(out io.Writer, comparisons []comparison) {
	_, _ = fmt.Fprint(out,
		"\n| Work | Server | A second | Range | First ÷ this | p50 | p99 | Peak memory | |\n"+
			"|---|---|--:|--:|--:|--:|--:|--:|---|\n")
	for _, compared := range comparisons {
		for i, row := range compared.results {
			title, ratio := compared.workload.title, ""
			if i > 0 {
				title, ratio = "", fmt.Sprintf("%.2f", compared.results[0].throughput()/row.throughput())
			}
			_, _ = fmt.Fprintf(out, "| %s | %s | %s | %s to %s | %s | %s | %s | %s | %s |\n",
				title, row.name, rounded(row.throughput()), rounded(slices.Min(row.throughputs)),
				rounded(slices.Max(row.throughputs)), ratio,
				milliseconds(percentile(row.latencies, 50)), milliseconds(percentile(row.latencies, 99)),
				megabytes(row.peakMemory), row.remark)
		}
	}
}

// rounded keeps about three digits.
func rounded(value float64) string {
	decimals := 0
	for _, below := range []float64{100, 10} {
		if value < below {
			decimals++
		}
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}

func milliseconds(duration time.Duration) string { return rounded(duration.Seconds()*1e3) + " ms" }

func megabytes(size int64) string {
	if size == 0 {
		return ""
	}
	return rounded(float64(size)/1e6) + " MB"
}

// Command load measures servers that speak Bitwarden's protocol, given by URL, and checks their replies.
// It creates accounts and leaves them behind, so it is for throwaway servers with open sign-ups and no rate limit.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out, progress io.Writer) error {
	flags := pflag.NewFlagSet("load", pflag.ContinueOnError)
	flags.SetOutput(progress)
	specs := flags.StringArray("server", nil,
		"`NAME=URL[,PID]` of a server; with its process id, memory is reported (repeatable)")
	only := flags.StringSlice("only", nil, "run only these: "+strings.Join(workloadNames(), ", "))
	rounds := flags.Int("rounds", 5, "how often the servers take turns at each workload")
	shrink := flags.Int("shrink", 1, "divide all sizes by this, for a quick check")
	plot := flags.String("plot", "", "also draw the throughputs into this SVG `file`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if len(*specs) == 0 || *rounds < 1 || *shrink < 1 {
		return errors.New("name at least one --server NAME=URL[,PID]; --rounds and --shrink start at 1")
	}
	chosen, err := chooseWorkloads(*only)
	if err != nil {
		return err
	}
	servers := make([]*server, len(*specs))
	for i, spec := range *specs {
		if servers[i], err = parseServer(spec); err != nil {
			return err
		}
	}

	writeIdleMemory(out, servers)
	var comparisons []comparison
	for _, work := range chosen {
		_, _ = fmt.Fprintln(progress, work.title)
		compared, err := compare(ctx, work, servers, *rounds, scale(*shrink))
		if err != nil {
			return fmt.Errorf("%s: %w", work.name, err)
		}
		comparisons = append(comparisons, compared)
	}
	writeTable(out, comparisons)
	if *plot == "" {
		return nil
	}
	return os.WriteFile(*plot, drawPlot(comparisons), 0o600)
}

func chooseWorkloads(names []string) ([]workload, error) {
	for _, name := range names {
		if !slices.Contains(workloadNames(), name) {
			return nil, fmt.Errorf("unknown workload %q: there are %s", name, strings.Join(workloadNames(), ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(workloads), func(work workload) bool {
		return len(names) > 0 && !slices.Contains(names, work.name)
	}), nil
}

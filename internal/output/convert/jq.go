package convert

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/itchyny/gojq"

	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/output/worker"
)

const maxFilter = 8 << 10

type jqInput struct {
	Filter, JSON, Args string
	// AsRefusal writes a string without quotes, and nothing for an empty result or an error.
	AsRefusal bool
}

// filter runs on each JSON value in text. It returns one line of JSON for each result, with no newline after the last.
func filter(ctx context.Context, text, program string, args map[string]any) (string, error) {
	text, err := jqJob.Run(ctx, worker.LimitsFor(len(text)), jqInput{Filter: program, JSON: text, Args: encodeArgs(args)})
	if err != nil {
		return "", failed("jq", err)
	}
	return text, nil
}

// encodeArgs returns "" for values that have no JSON form, which the worker then refuses.
func encodeArgs(args map[string]any) string {
	if len(args) == 0 {
		return "{}"
	}
	encoded, _ := json.Marshal(args)
	return string(encoded)
}

// compileJQ gives gojq no loader, so a filter can reach no module, input or variable of the environment.
func compileJQ(filter string) (*gojq.Code, error) {
	if len(filter) > maxFilter {
		return nil, errors.New("it is over 8 KiB")
	}
	query, err := gojq.Parse(filter)
	if err != nil {
		return nil, err
	}
	return gojq.Compile(query, gojq.WithVariables([]string{"$args"}))
}

// exactDecoder keeps integers of any size exact.
func exactDecoder(text string) *json.Decoder {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	return decoder
}

func runJQ(in jqInput) (string, error) {
	code, err := compileJQ(in.Filter)
	if err != nil {
		return "", err
	}
	var args any
	if err := exactDecoder(in.Args).Decode(&args); err != nil {
		return "", errors.New("its arguments have no JSON form")
	}
	var output strings.Builder
	for decoder := exactDecoder(jsontext.Unwrap(in.JSON)); err == nil; {
		var value any
		if err = decoder.Decode(&value); err == nil {
			err = writeResults(&output, code.Run(value, args), in.AsRefusal)
		} else if !errors.Is(err, io.EOF) {
			err = fmt.Errorf("the response is not JSON (%w)", err)
		}
	}
	if !errors.Is(err, io.EOF) && !in.AsRefusal {
		return "", err
	}
	return strings.TrimSuffix(output.String(), "\n"), nil
}

// writeResults returns io.EOF if the filter halts.
func writeResults(output *strings.Builder, results gojq.Iter, asRefusal bool) error {
	for result, ok := results.Next(); ok; result, ok = results.Next() {
		if err, failed := result.(error); failed {
			if halt, halted := errors.AsType[*gojq.HaltError](err); halted && halt.Value() == nil {
				return io.EOF
			}
			return err
		}
		line, err := gojq.Marshal(result)
		if err != nil {
			return err
		}
		if text, isString := result.(string); asRefusal && isString {
			line = []byte(text)
		} else if asRefusal && (result == nil || result == false || string(line) == "[]" || string(line) == "{}") {
			continue
		}
		if output.Len()+len(line) > worker.MaxOutput {
			return worker.ErrOutput
		}
		output.Write(line)
		output.WriteByte('\n')
	}
	return nil
}

// Command shop-mcp is a complete MCP server for the sample shop, which examples/shop serves.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"net/http"
	"net/url"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/bridge/mcptool"
)

type newOrder struct {
	Product  string `json:"product" jsonschema:"A product's id, such as kettle"`
	Quantity int    `json:"quantity"`
}

type orderID struct {
	ID int `json:"id"`
}

func main() {
	shop := flag.String("url", "http://127.0.0.1:8080", "the shop's origin")
	flag.Parse()
	origin, err := url.Parse(*shop)
	if err != nil {
		log.Fatal(err)
	}
	s, err := newServer(origin)
	if err == nil {
		err = s.Serve(context.Background())
	}
	if err != nil {
		log.Fatal(err)
	}
}

func newServer(origin *url.URL, options ...bridge.Option) (*mcptool.Server, error) {
	orders := origin.JoinPath("api/orders").String()
	s, err := mcptool.NewServer(bridge.Site{Name: "Sample shop", Domains: []string{origin.Hostname()}}, options...)
	if err != nil {
		return nil, err
	}
	mcptool.Add(s, mcptool.Tool{Name: "list_orders", Description: "List the user's orders.", ReadOnly: true},
		func(ctx context.Context, _ struct{}) (*http.Response, error) { return s.Do(ctx, "GET", orders, nil) })
	mcptool.Add(s, mcptool.Tool{Name: "place_order", Description: "Order a product."},
		func(ctx context.Context, o newOrder) (*http.Response, error) { return s.Do(ctx, "POST", orders, o) })
	mcptool.Add(s, mcptool.Tool{Name: "cancel_order", Description: "Cancel an open order."},
		func(ctx context.Context, o orderID) (*http.Response, error) {
			return s.Do(ctx, "POST", fmt.Sprintf("%s/%d/cancel", orders, o.ID), nil)
		})
	return s, nil
}

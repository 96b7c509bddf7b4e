package discovery_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"connectrpc.com/connect"
	"golang.org/x/net/dns/dnsmessage"

	catalogv1 "stoa/reviews/gen/stoa/catalog/v1"
	"stoa/reviews/gen/stoa/catalog/v1/catalogv1connect"
	"stoa/reviews/internal/discovery"
)

func serve(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

// named answers with its name as the product's id.
func named(name string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"product": {"id": "`+name+`"}}`)
	}
}

func unavailable(refusal string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("X-Stoa-Refused", refusal)
		w.WriteHeader(http.StatusServiceUnavailable)
		_, _ = io.WriteString(w, `{"code": "unavailable"}`)
	}
}

func portOf(server *httptest.Server) uint16 {
	return netip.MustParseAddrPort(server.Listener.Addr().String()).Port()
}

// expectReads makes four reads. A failed one counts as "-".
func expectReads(t *testing.T, want, addresses string, dnsServers ...string) {
	t.Helper()
	sources, _ := discovery.ParseSources(addresses)
	balancer := discovery.NewBalancer(sources, discovery.NewResolver(dnsServers), nil)
	names := []string{"-", "-", "-", "-"}
	for index := range names {
		_ = balancer.Read(t.Context(), func(ctx context.Context, instance discovery.Instance) error {
			client := catalogv1connect.NewCatalogServiceClient(instance.HTTP, instance.URL, connect.WithProtoJSON())
			response, err := client.GetProduct(ctx, &catalogv1.GetProductRequest{})
			if err == nil {
				names[index] = response.GetProduct().GetId()
			}
			return err
		})
	}
	slices.Sort(names)
	if got := strings.Join(names, ""); got != want {
		t.Errorf("%s answered %s, want %s", addresses, got, want)
	}
}

func TestReadsTakeTurnsAndPassOverWhatIsGoneOrDraining(t *testing.T) {
	a, b := serve(t, named("a")), serve(t, named("b"))
	expectReads(t, "aabb", a.URL+", "+b.URL)
	expectReads(t, "aaaa", a.URL+","+serve(t, unavailable("draining")).URL)
	expectReads(t, "--aa", a.URL+","+serve(t, unavailable("")).URL)
	b.Close()
	expectReads(t, "aaaa", a.URL+","+b.URL)
}

func TestAFrozenInstanceIsWaitedForOnce(t *testing.T) {
	var calls atomic.Int32
	frozen := serve(t, func(http.ResponseWriter, *http.Request) {
		calls.Add(1)
		<-t.Context().Done()
	})
	expectReads(t, "aaaa", serve(t, named("a")).URL+","+frozen.URL)
	if calls.Load() != 1 {
		t.Errorf("it got %d calls", calls.Load())
	}
}

func TestNamesAreLookedUpAndPrioritiesFollowed(t *testing.T) {
	a, b := serve(t, named("a")), serve(t, named("b"))
	node := dnsmessage.MustNewName("node.test.")
	dns := serveDNS(t, map[string][]dnsmessage.ResourceBody{
		"TypeA node.test.": {&dnsmessage.AResource{A: [4]byte{127, 0, 0, 1}}},
		"TypeSRV _rpc._tcp.catalog.test.": {
			&dnsmessage.SRVResource{Target: node, Port: portOf(a), Priority: 1},
			&dnsmessage.SRVResource{Target: node, Port: portOf(b), Priority: 2},
		},
	})
	expectReads(t, "bbbb", "dns+http://node.test:"+strconv.Itoa(int(portOf(b))), dns)
	expectReads(t, "----", "dns+http://absent.test", dns)
	expectReads(t, "aaaa", "srv+http://_rpc._tcp.catalog.test", dns)
	a.Close()
	expectReads(t, "bbbb", "srv+http://_rpc._tcp.catalog.test", dns)
}

func serveDNS(t *testing.T, zone map[string][]dnsmessage.ResourceBody) (address string) {
	socket, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	go func() {
		for packet := make([]byte, 1500); ; {
			size, from, err := socket.ReadFrom(packet)
			var message dnsmessage.Message
			if err != nil || message.Unpack(packet[:size]) != nil {
				return
			}
			asked := message.Questions[0]
			message.Response, message.Authoritative = true, true
			for _, body := range zone[asked.Type.String()+" "+asked.Name.String()] {
				header := dnsmessage.ResourceHeader{Name: asked.Name, Class: asked.Class}
				message.Answers = append(message.Answers, dnsmessage.Resource{Header: header, Body: body})
			}
			reply, _ := message.Pack()
			_, _ = socket.WriteTo(reply, from)
		}
	}()
	return socket.LocalAddr().String()
}

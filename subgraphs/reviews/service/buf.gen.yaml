# Run by npm run generate. The plugins are the tools that go.mod pins.
version: v2
managed:
  enabled: true
  override:
    - file_option: go_package_prefix
      value: stoa/reviews/gen
inputs:
  - directory: ../../../proto
    types:
      - stoa.reviews.v1
      - stoa.catalog.v1.CatalogService.GetProduct
      - stoa.catalog.v1.ProductChanged
      - stoa.common.v1.Violation
      - stoa.customers.v1.CustomerChanged
      - stoa.orders.v1.OrderChanged
plugins:
  - local: [go, tool, protoc-gen-go]
    out: gen
    opt: paths=source_relative
    include_imports: true
  - local: [go, tool, protoc-gen-connect-go]
    out: gen
    opt: [paths=source_relative, simple]

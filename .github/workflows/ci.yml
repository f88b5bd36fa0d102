name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - name: Upload what was regenerated
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: replication
          path: |
            figures/
            results/*.pdf
            results/manifest.json
            results/notebooks/
            results/tables/

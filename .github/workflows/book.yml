name: Test and publish the book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    env:
      ROBUSTGE_CACHE: ${{ github.workspace }}/_build/data
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: pip install -r requirements.txt
      - run: ruff check . && ruff format --check . && mypy
      - uses: actions/cache@v6
        with:
          path: _build/data
          key: texas-${{ hashFiles('data/ncar_sha256.txt') }}
      - name: Fetch the Texas data (without them, chapter 5 shows its stored outputs)
        run: python -c "import robustge as rg; rg.datasets.load('brazoria_july')"
        continue-on-error: true
      - run: jupyter-book build . --all --warningiserror --keep-going
      - run: pytest --numprocesses=auto
        env:
          ROBUSTGE_SITE: ${{ github.workspace }}/_build/html
      - run: python .ci/check_install.py wheel
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: notebooks
          path: _build/html/_sources

  # What a student and an instructor do, on the systems that they have.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
          cache: pip
      - run: python run.py lab --version
      - run: python run.py handouts
      - run: python run.py mark chapters/labs
      - run: python run.py test -m "not slow"
      - run: python run.py test tests/book/labs tests/tools/classroom chapters/labs -m slow

  publish:
    needs: test
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    concurrency: publish
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: notebooks
      - name: Replace the branch that the Colab buttons open
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          git init --quiet --initial-branch=notebooks
          git add .
          git -c user.name="$GITHUB_ACTOR" -c user.email= commit --quiet -m "Notebooks of $GITHUB_SHA"
          gh auth setup-git
          git push --force "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" notebooks
      - id: pages
        uses: actions/deploy-pages@v5

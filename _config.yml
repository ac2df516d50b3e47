title: Robust rainfall fitting
author: the robustge authors
copyright: "2026"

# The address behind the Binder and Colab buttons. Left empty, it is taken from a
# GitHub workflow's environment; without either, there are no such buttons.
repository:
  url: ""
  branch: main

only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, dist, benchmarks, data, docs, my_notebooks, robustge, tests, tools]

execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [dollarmath]

html:
  home_page_in_navbar: true
  extra_footer: >-
    After Arnab Hazra, <em>Minimum Density Power Divergence Estimation for the
    Generalized Exponential Distribution</em>. Rainfall data: Doug Nychka, GSP/IMAGe, NCAR.

# tools.site makes the launch buttons, so the theme's own are off.
launch_buttons:
  binderhub_url: ""

sphinx:
  local_extensions:
    tools.site: .
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  config:
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 3
    default_role: py:obj
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_preprocess_types: true
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false

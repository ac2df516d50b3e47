format: jb-book
root: chapters/index
parts:
  - caption: The paper, section by section
    chapters:
      - file: chapters/1_introduction
      - file: chapters/2_1_distribution
      - file: chapters/2_2_classical
      - file: chapters/2_3_mdpde
      - file: chapters/3_1_asymptotics
      - file: chapters/3_2_influence
      - file: chapters/3_3_choosing_alpha
      - file: chapters/4_simulation
      - file: chapters/5_rainfall
      - file: chapters/6_conclusions
  - caption: Practice
    chapters:
      - file: chapters/your_own_data
      - file: chapters/labs/lab1_distribution
      - file: chapters/labs/lab2_mdpde
      - file: chapters/labs/lab3_price
      - file: chapters/labs/lab4_station
      - file: chapters/labs/problem_set
      - file: chapters/instructors
  - caption: Past the paper (not its results)
    chapters:
      - file: chapters/beyond_droughts
      - file: chapters/beyond_dry_end
      - file: chapters/beyond_alpha
      - file: chapters/beyond_families
      - file: chapters/beyond_network
  - caption: Appendices
    chapters:
      - file: chapters/notation
      - file: chapters/paper_map
      - file: chapters/api
      - file: chapters/references

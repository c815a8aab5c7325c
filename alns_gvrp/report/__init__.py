"""Plans for people: the terminal summary, driver sheets, maps and the HTML report."""

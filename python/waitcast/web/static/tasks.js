// What each screen says, and which settings it shows unfolded. The others come from the server.

const FORECAST = "A row for each interval, with its time, its calls and their average handle time.";

/** These join the main settings once the file proves to have several queues. */
export const OF_SEVERAL_QUEUES = ["groups", "priority", "queues"];

export const TASKS = {
  forecast: {
    title: "Forecast the calls",
    purpose: "From your history to the intervals of the days to come, with ranges.",
    file: "history",
    needs: "A row for each past interval with its date, time and calls, or a log with a row for each call.",
    action: "Make the forecast",
    samples: { history: "Try the sample" },
    main: ["first_date", "days", "holidays", "backtest"],
    next: { staff: "Staff this forecast" },
  },
  staff: {
    title: "Staff a day, a week or a year",
    purpose: "The fewest agents that meet your target in every interval.",
    file: "forecast",
    needs: FORECAST,
    action: "Find the agents",
    samples: { week: "Try the sample", centre: "Try three queues with skills" },
    main: ["target", "patience", "shrinkage", "volume_change", "wage"],
  },
  evaluate: {
    title: "Score a roster",
    purpose: "The service that the agents you have will give, and where it falls short.",
    file: "roster",
    needs: "A row for each interval, with its time, its calls, their average handle time and the agents.",
    action: "Score the roster",
    samples: { week: "Try the sample" },
    main: ["target", "patience", "shrinkage", "volume_change", "absent"],
  },
  shifts: {
    title: "Choose shifts",
    purpose: "How many people should work each shift, to meet your target at least cost.",
    file: "forecast",
    needs: FORECAST,
    action: "Choose the shifts",
    samples: { week: "Try the sample" },
    main: ["shifts", "shift_length", "target", "patience", "shrinkage"],
  },
  intraday: {
    title: "Update the day",
    purpose: "From today's calls so far: who is needed for the rest of it, and where overtime helps most.",
    file: "plan",
    needs: "The forecast for today, with the agents scheduled in each interval. Today's actuals come next.",
    action: "Update the day",
    samples: { week: "Try the sample" },
    main: ["actuals", "waiting", "absences", "target", "patience"],
  },
};

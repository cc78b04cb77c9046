"""The figures and charts of the results that come from a continuous curve."""

from office.present.charts import continuous_charts as continuous_charts
from office.present.figures import continuous_figures as continuous_figures
from office.present.figures import power_law_text as power_law_text

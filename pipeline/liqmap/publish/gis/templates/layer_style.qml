{% macro part(class, options) %}
<layer class="{{ class }}" enabled="1"><Option type="Map">
{% for name, value in options.items() %}
  <Option type="QString" name="{{ name }}" value="{{ channels(value) | join(',') ~ ',255' if name.endswith('color') else value }}"/>
{% endfor %}
</Option></layer>
{% endmacro %}
<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology|Labeling" labelsEnabled="{{ 1 if kind == 'numbered' else 0 }}">
{% if entries %}
  <renderer-v2 type="categorizedSymbol" attr="{{ field }}">
    <categories>
{% for entry in entries %}
      <category value="{{ entry.label if field == 'label' else entry.value }}" symbol="{{ loop.index0 }}" label="{{ entry.label }}" render="true"/>
{% endfor %}
    </categories>
    <symbols>
{% for entry in entries %}
      <symbol name="{{ loop.index0 }}" type="{{ kind }}" alpha="{{ 0.8 if kind == 'fill' else 1 }}">
{% if kind == "marker" %}
{{ part("SimpleMarker", {"name": "circle", "size": 2.4, "color": entry.colour, "outline_color": "#1d2630"}) }}
{% else %}
{{ part("SimpleFill", {"color": entry.colour, "outline_style": "no"}) }}
{% if entry.hatched %}{{ part("SimpleFill", {"color": hatch, "style": "b_diagonal", "outline_style": "no"}) }}{% endif %}
{% endif %}
      </symbol>
{% endfor %}
    </symbols>
  </renderer-v2>
{% elif kind == "numbered" %}
  <renderer-v2 type="singleSymbol"><symbols><symbol name="0" type="marker" alpha="1">
{{ part("SimpleMarker", {"name": "square", "size": 3, "color": "#3b2a82", "outline_color": "#ffffff"}) }}
  </symbol></symbols></renderer-v2>
  <labeling type="simple"><settings>
    <text-style fieldName="{{ field }}" fontSize="10" textColor="59,42,130,255"><text-buffer bufferDraw="1" bufferSize="0.8" bufferColor="255,255,255,255"/></text-style>
    <placement placement="0" dist="1.5"/>
  </settings></labeling>
{% else %}
  <renderer-v2 type="singleSymbol"><symbols><symbol name="0" type="fill" alpha="1">
{{ part("SimpleFill", {"style": "no", "outline_color": "#3b2a82", "outline_style": "dash", "outline_width": 0.6}) }}
  </symbol></symbols></renderer-v2>
{% endif %}
</qgis>

<?xml version="1.0" encoding="UTF-8"?>
{% set root, item = ("sitemapindex", "sitemap") if is_index else ("urlset", "url") %}
<{{ root }} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
{% for address in addresses %}
<{{ item }}><loc>{{ address }}</loc></{{ item }}>
{% endfor %}
</{{ root }}>

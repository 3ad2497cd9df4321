-- Who bought something that is made in their own city? The four tables form a cycle.
SELECT DISTINCT c.name AS customer, p.name AS product, c.city
FROM customer c
JOIN purchase b ON b.customer_id = c.id
JOIN product p ON p.id = b.product_id
JOIN maker m ON m.id = p.maker_id AND m.city = c.city
WHERE p.price < 50;
